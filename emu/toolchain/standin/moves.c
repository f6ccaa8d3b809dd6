/* The rule for copies and fills (DPUSelectionDAGInfo.cpp): a few loads and stores, one DMA, or a
 * routine of the runtime that knows the memories. */
#include "rewrite.h"

#include <stdlib.h>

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

/* An address that lies `offset` bytes after an argument. It lasts until the next step. */
static pim_ir_operand_t advance(rewrite_t *rewrite, size_t argument, long long offset)
{
    pim_ir_operand_t address = *operand(rewrite, argument);
    rewrite->step++;
    pim_emit(rewrite, "?at = getelementptr inbounds i8, %s %s, i32 %lld", address.type.text,
             address.text, offset);
    address.text = "?at";
    return address;
}

static void move_words(rewrite_t *rewrite, const move_t *move)
{
    for (long long offset = 0; offset < move->bytes; offset += 8) {
        char *word = pim_lasting_name(rewrite, "word", (unsigned long)offset);
        if (move->fills) {
            pim_emit(rewrite, "%s = mul i64 %u, u0x0101010101010101", word,
                     (unsigned char)operand(rewrite, 1)->number);
        } else {
            pim_ir_operand_t from = advance(rewrite, 1, offset);
            pim_emit_load64(rewrite, word, &from);
        }
        pim_ir_operand_t to = advance(rewrite, 0, offset);
        pim_emit_store64(rewrite, word, &to);
        free(word);
    }
}

static void move_by_dma(rewrite_t *rewrite, const move_t *move)
{
    const pim_ir_operand_t *in_mram = operand(rewrite, move->to_mram ? 0 : 1);
    const pim_ir_operand_t *in_wram = operand(rewrite, move->to_mram ? 1 : 0);
    pim_emit(rewrite,
             "call void asm sideeffect \"" INSN
             "$2, $0, $1\", \"r,r,r,~{memory}\"(%s %s, %s %s, i32 %lld)",
             PIM_ABI_OPCODE, 0, move->to_mram ? PIM_OP_DMA_WRITE : PIM_OP_DMA_READ,
             in_mram->type.text, in_mram->text, in_wram->type.text, in_wram->text, move->bytes);
}

/* Every routine is declared to take three numbers. */
static void call_routine(rewrite_t *rewrite, const move_t *move, const char *routine)
{
    const pim_ir_operand_t *to = operand(rewrite, 0);
    const pim_ir_operand_t *from = operand(rewrite, 1);
    pim_emit(rewrite, "?to = ptrtoint %s %s to i32", to->type.text, to->text);
    pim_emit(rewrite, "?from = %s %s %s to i32", move->fills ? "zext" : "ptrtoint", from->type.text,
             from->text);
    pim_declare(rewrite, "void", routine, "i32, i32, i32");
    pim_emit(rewrite, "call void @\"\\01%s\"(i32 ?to, i32 ?from, i32 %s)", routine,
             operand(rewrite, 2)->text);
}

static move_t describe(const rewrite_t *rewrite)
{
    const pim_ir_operand_t *to = operand(rewrite, 0);
    const pim_ir_operand_t *from = operand(rewrite, 1);
    const pim_ir_operand_t *size = operand(rewrite, 2);
    bool fills = pim_among(rewrite->old->callee, "llvm.memset.*");
    return (move_t){
        .fills = fills,
        .overlaps = pim_among(rewrite->old->callee, "llvm.memmove.*"),
        .to_mram = pim_ir_points_into_mram(&to->type),
        .from_mram = pim_ir_points_into_mram(&from->type),
        .alignment = fills || to->alignment < from->alignment ? to->alignment : from->alignment,
        .bytes = size->kind == PIM_IR_NUMBER ? size->number : 0,
    };
}

void pim_lower_move(rewrite_t *rewrite)
{
    move_t move = describe(rewrite);
    long long widest = move.alignment < 8 ? (long long)move.alignment : 8;
    bool is_short = move.bytes != 0 && move.bytes <= MAX_INLINE_STORES * widest;
    bool whole_words = move.bytes != 0 && move.bytes % 8 == 0 && move.alignment >= 8;
    bool has_known_source = !move.fills || operand(rewrite, 1)->kind == PIM_IR_NUMBER;
    if (is_short && whole_words && !move.overlaps && has_known_source) {
        move_words(rewrite, &move);
    } else if (is_short || !pim_ir_is_integer(&operand(rewrite, 2)->type, 32)) {
        return;
    } else if (whole_words && move.bytes <= MAX_DMA_BYTES && !move.fills && !move.overlaps &&
               move.to_mram != move.from_mram) {
        move_by_dma(rewrite, &move);
    } else if (routine_for(&move) != NULL) {
        call_routine(rewrite, &move, routine_for(&move));
    }
}
