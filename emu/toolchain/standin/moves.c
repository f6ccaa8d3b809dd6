/* The rule for copies and fills (DPUSelectionDAGInfo.cpp): a few loads and stores, one DMA, or a
 * routine of the runtime that knows the memories. */
#include "rewrite.h"

#include <stdlib.h>
#include <string.h>

#define MAX_INLINE_STORES 4
#define MAX_DMA_BYTES 2048

typedef struct {
    bool fills; /* memset, for which `from` is the byte */
    bool overlaps;
    bool to_mram;
    bool from_mram;
    unsigned long alignment; /* of both */
    long long bytes;         /* 0: not a constant */
} move_t;

/* The routine of the runtime, or NULL for C's own. */
static const char *routine_for(const move_t *move)
{
    if (move->fills && move->to_mram) {
        bool words = move->bytes != 0 && move->bytes % 8 == 0 && move->alignment >= 8;
        return words ? "__memset_mram_8align" : "__memset_mram";
    }
    if (move->to_mram && move->from_mram) {
        return move->overlaps ? "__memmove_mm" : "__memcpy_mm";
    }
    if (move->to_mram || move->from_mram) {
        return move->to_mram ? "__memcpy_mw" : "__memcpy_wm";
    }
    if (move->overlaps || move->bytes == 0 || move->bytes % 4 != 0 || move->alignment < 4) {
        return NULL;
    }
    return move->fills ? "__memset_wram_4align" : "__memcpy_wram_4align";
}

/* A pointer argument without its type and attributes. */
static const char *pointer_of(const char *argument)
{
    static const char starts[] =
        "%* @* null undef poison getelementptr* inttoptr* bitcast* addrspacecast* select*";
    const char *at = argument;
    while (!pim_among(at, starts) && strchr(at, ' ') != NULL) {
        at = strchr(at, ' ') + 1;
    }
    return at;
}

/* Gives ?at, a pointer to bytes as an operand with its type; the caller frees that. */
static char *advance(rewrite_t *rewrite, size_t argument, const char *space, long long offset)
{
    rewrite->step++;
    pim_emit(rewrite, "?at = getelementptr inbounds i8, i8%s* %s, i32 %lld", space,
             pointer_of(operand(rewrite, argument)), offset);
    return pim_format("i8%s* ?at", space);
}

static void move_words(rewrite_t *rewrite, const move_t *move, long long byte)
{
    for (long long offset = 0; offset < move->bytes; offset += 8) {
        char *word = pim_format("%%pim.%zu.word%lld", rewrite->line, offset);
        if (move->fills) {
            pim_emit(rewrite, "%s = mul i64 %u, u0x0101010101010101", word, (unsigned char)byte);
        } else {
            char *from = advance(rewrite, 1, space_of(move->from_mram), offset);
            pim_emit_load64(rewrite, word, from, space_of(move->from_mram));
            free(from);
        }
        char *to = advance(rewrite, 0, space_of(move->to_mram), offset);
        pim_emit_store64(rewrite, word, to, space_of(move->to_mram));
        free(to);
        free(word);
    }
}

/* Every routine is declared to take three numbers. */
static void call_routine(rewrite_t *rewrite, const move_t *move, const char *routine)
{
    const char *from = operand(rewrite, 1);
    pim_emit(rewrite, "?to = ptrtoint i8%s* %s to i32", space_of(move->to_mram),
             pointer_of(operand(rewrite, 0)));
    if (move->fills) {
        pim_emit(rewrite, "?from = zext i8 %s to i32", pim_ir_value(from));
    } else {
        pim_emit(rewrite, "?from = ptrtoint i8%s* %s to i32", space_of(move->from_mram),
                 pointer_of(from));
    }
    pim_declare(rewrite, "void", routine, "i32, i32, i32");
    pim_emit(rewrite, "call void @\"\\01%s\"(i32 ?to, i32 ?from, %s)", routine,
             operand(rewrite, 2));
}

void pim_lower_move(rewrite_t *rewrite, const char *name)
{
    const char *to = operand(rewrite, 0);
    const char *from = operand(rewrite, 1);
    move_t move = {.fills = pim_starts_with(name, "memset"),
                   .overlaps = pim_starts_with(name, "memmove"),
                   .alignment = pim_ir_alignment(to)};
    const char *first_space = strstr(name, ".p");
    move.to_mram = pim_starts_with(first_space, ".p255");
    move.from_mram = !move.fills && pim_starts_with(strstr(first_space + 1, ".p"), ".p255");
    if (!move.fills && pim_ir_alignment(from) < move.alignment) {
        move.alignment = pim_ir_alignment(from);
    }
    if (!pim_ir_number(operand(rewrite, 2), &move.bytes)) {
        move.bytes = 0;
    }
    long long byte = 0;
    long long widest = move.alignment < 8 ? (long long)move.alignment : 8;
    bool is_short = move.bytes != 0 && move.bytes <= MAX_INLINE_STORES * widest;
    bool whole_words = move.bytes != 0 && move.bytes % 8 == 0 && move.alignment >= 8;
    if (is_short && whole_words && !move.overlaps && (!move.fills || pim_ir_number(from, &byte))) {
        move_words(rewrite, &move, byte);
    } else if (is_short || !pim_starts_with(operand(rewrite, 2), "i32 ")) {
        return;
    } else if (whole_words && move.bytes <= MAX_DMA_BYTES && !move.fills && !move.overlaps &&
               move.to_mram != move.from_mram) {
        pim_emit(rewrite,
                 "call void asm sideeffect \"" INSN "$2, $0, $1\", \"r,r,r,~{memory}\"(%s, %s, %s)",
                 PIM_ABI_OPCODE, 0, move.to_mram ? PIM_OP_DMA_WRITE : PIM_OP_DMA_READ,
                 move.to_mram ? to : from, move.to_mram ? from : to, operand(rewrite, 2));
    } else if (routine_for(&move) != NULL) {
        call_routine(rewrite, &move, routine_for(&move));
    }
}
