/* Each rule follows UPMEM's code generator (llvm/lib/Target/DPU), and names its source there. An
 * instruction of the DPU's that RISC-V lacks becomes inline assembly of standin_abi.h. */
#include "passes.h"

#include "device/standin_abi.h"
#include "platform/compiler.h"
#include "timed/standin/routines.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_INLINE_STORES 4
#define MAX_DMA_BYTES 2048

/* The start of an assembly text, for the arguments INSN_OF(funct7). */
#define INSN ".insn r %d, %d, %d, "
#define INSN_OF(operation) PIM_ABI_OPCODE, PIM_ABI_LOWERED, (operation)

/* A line that is being replaced. */
typedef struct {
    const pim_ir_t *ir;
    size_t line;
    pim_ir_instruction_t old;
    char *text;
    unsigned step; /* keeps apart the temporaries of a sequence that is repeated */
    pim_words_t *declarations;
} rewrite_t;

/* Adds an instruction. "?name" stands for a temporary of this line. */
static PIM_PRINTF(2) void emit(rewrite_t *rewrite, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *instruction = pim_zalloc(length + 1, 1);
    va_start(arguments, format);
    (void)vsnprintf(instruction, length + 1, format, arguments);
    va_end(arguments);
    pim_append(&rewrite->text, pim_format("\n  "));
    for (const char *at = instruction; *at != '\0'; at += length + (at[length] == '?')) {
        length = strcspn(at, "?");
        pim_append(&rewrite->text, pim_format("%.*s", (int)length, at));
        if (at[length] == '?') {
            pim_append(&rewrite->text, pim_format("%%pim.%zu.%u.", rewrite->line, rewrite->step));
        }
    }
    pim_append(&rewrite->text, pim_format("%s", rewrite->old.debug));
    free(instruction);
}

/* The "\01" keeps the name apart from any declaration of the program's own. */
static void declare(rewrite_t *rewrite, const char *result, const char *name, const char *types)
{
    pim_words_take_once(rewrite->declarations,
                        pim_format("declare %s @\"\\01%s\"(%s)", result, name, types));
}

static const char *operand(const rewrite_t *rewrite, size_t index)
{
    return index < rewrite->old.operands.count ? rewrite->old.operands.items[index] : "";
}

/* An operand from its type on: without the flags, or a comparison's kind. */
static const char *typed(const char *text)
{
    static const char flags[] =
        "nuw nsw exact volatile samesign eq ne ult ule ugt uge slt sle sgt sge";
    char word[16];
    int length;
    while (sscanf(text, "%15s %n", word, &length) == 1 && pim_among(word, flags)) {
        text += length;
    }
    return text;
}

/* The value of an operand of that type, or NULL. Up to clang 14 a pointer's type may start so. */
static const char *value_of(const char *text, const char *type)
{
    text = typed(text);
    const char *value = text + strlen(type) + 1;
    bool matches = pim_starts_with(text, type) && text[strlen(type)] == ' ';
    return matches && *value != '(' && !pim_starts_with(value, "addrspace(") ? value : NULL;
}

/* ---- Values of 64 bits: DPUResolveMacroInstrPass.cpp ---- */

/* Gives ?NAME.low and ?NAME.high. */
static void split(rewrite_t *rewrite, const char *name, const char *value)
{
    emit(rewrite, "?%s.low = trunc i64 %s to i32", name, value);
    emit(rewrite, "?%s.shifted = lshr i64 %s, 32", name, value);
    emit(rewrite, "?%s.high = trunc i64 ?%s.shifted to i32", name, name);
}

/* Takes ?low and ?high. */
static void join(rewrite_t *rewrite, const char *result)
{
    emit(rewrite, "?wide.low = zext i32 ?low to i64");
    emit(rewrite, "?wide.high = zext i32 ?high to i64");
    emit(rewrite, "?raised = shl i64 ?wide.high, 32");
    emit(rewrite, "%s = or i64 ?raised, ?wide.low", result);
}

static void join_pair(rewrite_t *rewrite, const char *result)
{
    emit(rewrite, "?low = extractvalue {i32, i32} ?pair, 0");
    emit(rewrite, "?high = extractvalue {i32, i32} ?pair, 1");
    join(rewrite, result);
}

/* Part of a pointer's type, in a form that every clang reads. */
static const char *space_of(bool in_mram)
{
    return in_mram ? " " PIM_IR_MRAM : "";
}

/* Gives ?at.low and ?at.high. The halves are plain loads or stores, so that the code generator
 * folds offsets into them, and an instruction that does nothing tells the engine of the pair. */
static void find_halves(rewrite_t *rewrite, const char *address, const char *space)
{
    emit(rewrite, "?at.low = bitcast %s to i32%s*", address, space);
    emit(rewrite, "?at.high = getelementptr inbounds i32, i32%s* ?at.low, i32 1", space);
}

/* `address` is an operand with its type. Only a load that is free to move saves registers, and only
 * one that is not keeps its halves together. */
static void load64(rewrite_t *rewrite, const char *result, const char *address, const char *space)
{
    bool is_fixed = *space != '\0' || pim_starts_with(operand(rewrite, 0), "volatile ");
    const char *kind = is_fixed ? "volatile " : "";
    find_halves(rewrite, address, space);
    emit(rewrite, "?first = load %si32, i32%s* ?at.low, align 4", kind, space);
    emit(rewrite, "?second = load %si32, i32%s* ?at.high, align 4", kind, space);
    emit(rewrite,
         "?pair = call {i32, i32} asm \"" INSN
         "x0, $0, $1\", \"=r,=r,0,1\"(i32 ?first, i32 ?second)",
         INSN_OF(is_fixed ? PIM_LOWERED_LOAD64 : PIM_LOWERED_LOOSE_LOAD64));
    join_pair(rewrite, result);
}

static void store64(rewrite_t *rewrite, const char *value, const char *address, const char *space)
{
    split(rewrite, "v", value);
    find_halves(rewrite, address, space);
    emit(rewrite, "call void asm sideeffect \"" INSN "x0, x0, x0\", \"\"()",
         INSN_OF(PIM_LOWERED_STORE64));
    emit(rewrite, "store volatile i32 ?v.low, i32%s* ?at.low, align 4", space);
    emit(rewrite, "store volatile i32 ?v.high, i32%s* ?at.high, align 4", space);
    emit(rewrite, "call void asm sideeffect \"\", \"\"()"); /* keeps later stores out */
}

/* Of the address of a load or store. */
static const char *accessed_space(const rewrite_t *rewrite)
{
    const char *after_type = strchr(operand(rewrite, 1), ' ');
    return space_of(after_type != NULL && pim_starts_with(after_type + 1, PIM_IR_MRAM));
}

static bool is_aligned_word(const rewrite_t *rewrite)
{
    const char *last = operand(rewrite, 2);
    return pim_starts_with(last, "align ") && strtoul(last + strlen("align "), NULL, 10) % 8 == 0;
}

static void lower_load(rewrite_t *rewrite)
{
    const char *type = typed(operand(rewrite, 0));
    if (is_aligned_word(rewrite) && pim_among(type, "i64 double")) {
        load64(rewrite, "?bits", operand(rewrite, 1), accessed_space(rewrite));
        emit(rewrite, "%s = bitcast i64 ?bits to %s", rewrite->old.result, type);
    }
}

static void lower_store(rewrite_t *rewrite)
{
    const char *value = operand(rewrite, 0);
    if (is_aligned_word(rewrite) && (value_of(value, "i64") || value_of(value, "double"))) {
        emit(rewrite, "?bits = bitcast %s to i64", typed(value));
        store64(rewrite, "?bits", operand(rewrite, 1), accessed_space(rewrite));
    }
}

/* The operands of both halves, as the end of an assembly call. */
#define HALVES "rJ,rJ,rJ,rJ\"(i32 ?a.low, i32 ?b.low, i32 ?a.high, i32 ?b.high)"

/* The low half waits in gp, which compiled code never uses, so that it may share a register with
 * any operand. */
static void lower_sum(rewrite_t *rewrite)
{
    const char *a = value_of(operand(rewrite, 0), "i64");
    bool adds = strcmp(rewrite->old.opcode, "add") == 0;
    if (a != NULL) {
        split(rewrite, "a", a);
        split(rewrite, "b", operand(rewrite, 1));
        emit(rewrite,
             "?pair = call {i32, i32} asm \"" INSN "gp, ${2:z}, ${3:z}; " INSN
             "$1, ${4:z}, ${5:z}; mv $0, gp\", \"=r,=r," HALVES,
             INSN_OF(adds ? PIM_LOWERED_ADD_LOW : PIM_LOWERED_SUB_LOW),
             INSN_OF(adds ? PIM_LOWERED_ADD_HIGH : PIM_LOWERED_SUB_HIGH));
        join_pair(rewrite, rewrite->old.result);
    }
}

/* `kind` is one of icmp's. */
static void compare64(rewrite_t *rewrite, const char *result, const char *kind, const char *a,
                      const char *b)
{
    int test = pim_among(kind, "eq ne") ? PIM_LOWERED_EQUAL
               : *kind == 's'           ? PIM_LOWERED_LESS
                                        : PIM_LOWERED_BELOW;
    bool swaps = pim_among(kind, "sgt ugt sle ule");
    split(rewrite, "a", swaps ? b : a);
    split(rewrite, "b", swaps ? a : b);
    emit(rewrite,
         "?high = call i32 asm \"" INSN "x0, ${1:z}, ${2:z}; " INSN
         "$0, ${3:z}, ${4:z}\", \"=r," HALVES,
         INSN_OF(PIM_LOWERED_SUB_LOW), INSN_OF(test));
    emit(rewrite, "%s = icmp %s i32 ?high, 0", result,
         pim_among(kind, "ne sge uge sle ule") ? "eq" : "ne");
}

static void lower_comparison(rewrite_t *rewrite)
{
    const char *first = operand(rewrite, 0);
    const char *a = value_of(first, "i64");
    char kind[4] = "";
    (void)sscanf(first + (pim_starts_with(first, "samesign ") ? strlen("samesign ") : 0), "%3s",
                 kind);
    if (a != NULL) {
        compare64(rewrite, rewrite->old.result, kind, a, operand(rewrite, 1));
    }
}

/* `name` starts with that of an intrinsic such as umax. */
static void lower_extreme(rewrite_t *rewrite, const char *name)
{
    char kind[] = {name[0], name[2] == 'a' ? 'g' : 'l', 't', '\0'};
    emit(rewrite, "?x = bitcast i64 %s to i64", pim_ir_value(operand(rewrite, 0)));
    emit(rewrite, "?y = bitcast i64 %s to i64", pim_ir_value(operand(rewrite, 1)));
    compare64(rewrite, "?first", kind, "?x", "?y");
    emit(rewrite, "%s = select i1 ?first, i64 ?x, i64 ?y", rewrite->old.result);
}

/* ---- Products and quotients: PerformMULCombine in DPUTargetLowering.cpp ---- */

/* The bits that a value of 32 was extended from. */
static unsigned long width_of(const rewrite_t *rewrite, const char *value)
{
    size_t line = *value == '%' ? pim_ir_definition(rewrite->ir, rewrite->line, value) : 0;
    const char *text = rewrite->ir->lines.items[line];
    bool extends = strstr(text, " = sext ") != NULL || strstr(text, " = zext ") != NULL;
    return extends ? strtoul(strstr(strstr(text, " = "), " i") + 2, NULL, 10) : 32;
}

static void lower_product(rewrite_t *rewrite)
{
    const char *a = typed(operand(rewrite, 0));
    const char *b = operand(rewrite, 1);
    unsigned long bits = *a == 'i' ? strtoul(a + 1, NULL, 10) : 0;
    long long constant;
    bool is_constant = pim_ir_number(b, &constant);
    if (bits == 64 && !(is_constant && pim_product_terms(constant) <= PIM_MAX_PRODUCT_TERMS)) {
        declare(rewrite, "i64", "__muldi3", "i64, i64");
        emit(rewrite, "%s = call i64 @\"\\01__muldi3\"(%s, i64 %s)", rewrite->old.result, a, b);
    } else if (bits >= 8 && bits <= 32 && !is_constant) {
        unsigned long first = bits == 32 ? width_of(rewrite, pim_ir_value(a)) : bits;
        unsigned long second = bits == 32 ? width_of(rewrite, b) : bits;
        unsigned long width = first > second ? first : second;
        if (width == 8 || width == 16) {
            emit(rewrite, "%s = call i%lu asm \"" INSN "$0, $1, $2\", \"=r,r,r\"(%s, i%lu %s)",
                 rewrite->old.result, bits,
                 INSN_OF(width == 8 ? PIM_LOWERED_MUL_BYTES : PIM_LOWERED_MUL_HALVES), a, bits, b);
        }
    }
}

/* A DPU has no high half of a product, so its compiler divides by a constant as by any number,
 * where RISC-V's would multiply. An empty assembly text hides the constant. */
static void lower_quotient(rewrite_t *rewrite)
{
    const char *first = operand(rewrite, 0);
    const char *a = typed(first);
    unsigned long bits = *a == 'i' ? strtoul(a + 1, NULL, 10) : 0;
    long long divisor;
    if (bits < 8 || bits > 64 || pim_starts_with(first, "exact ") ||
        !pim_ir_number(operand(rewrite, 1), &divisor)) {
        return;
    }
    unsigned long long size = (unsigned long long)divisor;
    size = divisor < 0 ? 0 - size : size;
    if ((size & (size - 1)) != 0) {
        emit(rewrite, "?whole = bitcast i64 %lld to i64", divisor);
        split(rewrite, "d", "?whole");
        emit(rewrite, "?low = call i32 asm \"\", \"=r,0\"(i32 ?d.low)");
        emit(rewrite, "?high = bitcast i32 ?d.high to i32");
        join(rewrite, "?hidden");
        emit(rewrite, "?divisor = %s i64 ?hidden to i%lu", bits == 64 ? "bitcast" : "trunc", bits);
        emit(rewrite, "%s = %s %s, ?divisor", rewrite->old.result, rewrite->old.opcode, first);
    }
}

/* ---- Copies and fills: DPUSelectionDAGInfo.cpp ---- */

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
    emit(rewrite, "?at = getelementptr inbounds i8, i8%s* %s, i32 %lld", space,
         pointer_of(operand(rewrite, argument)), offset);
    return pim_format("i8%s* ?at", space);
}

static void move_words(rewrite_t *rewrite, const move_t *move, long long byte)
{
    for (long long offset = 0; offset < move->bytes; offset += 8) {
        char *word = pim_format("%%pim.%zu.word%lld", rewrite->line, offset);
        if (move->fills) {
            emit(rewrite, "%s = mul i64 %u, u0x0101010101010101", word, (unsigned char)byte);
        } else {
            char *from = advance(rewrite, 1, space_of(move->from_mram), offset);
            load64(rewrite, word, from, space_of(move->from_mram));
            free(from);
        }
        char *to = advance(rewrite, 0, space_of(move->to_mram), offset);
        store64(rewrite, word, to, space_of(move->to_mram));
        free(to);
        free(word);
    }
}

/* Every routine is declared to take three numbers. */
static void call_routine(rewrite_t *rewrite, const move_t *move, const char *routine)
{
    const char *from = operand(rewrite, 1);
    emit(rewrite, "?to = ptrtoint i8%s* %s to i32", space_of(move->to_mram),
         pointer_of(operand(rewrite, 0)));
    if (move->fills) {
        emit(rewrite, "?from = zext i8 %s to i32", pim_ir_value(from));
    } else {
        emit(rewrite, "?from = ptrtoint i8%s* %s to i32", space_of(move->from_mram),
             pointer_of(from));
    }
    declare(rewrite, "void", routine, "i32, i32, i32");
    emit(rewrite, "call void @\"\\01%s\"(i32 ?to, i32 ?from, %s)", routine, operand(rewrite, 2));
}

static void lower_move(rewrite_t *rewrite, const char *name)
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
        emit(rewrite,
             "call void asm sideeffect \"" INSN "$2, $0, $1\", \"r,r,r,~{memory}\"(%s, %s, %s)",
             PIM_ABI_OPCODE, 0, move.to_mram ? PIM_OP_DMA_WRITE : PIM_OP_DMA_READ,
             move.to_mram ? to : from, move.to_mram ? from : to, operand(rewrite, 2));
    } else if (routine_for(&move) != NULL) {
        call_routine(rewrite, &move, routine_for(&move));
    }
}

static void lower_call(rewrite_t *rewrite)
{
    const char *text = rewrite->ir->lines.items[rewrite->line];
    const char *callee = strchr(text, '@');
    if (callee == NULL || !pim_starts_with(callee, "@llvm.")) {
        return;
    }
    const char *name = callee + strlen("@llvm.");
    if (pim_among(name, "memcpy.p* memmove.p* memset.p*")) {
        lower_move(rewrite, name);
    } else if (pim_among(name, "smin.i64(* smax.i64(* umin.i64(* umax.i64(*") &&
               strchr(strchr(name, '(') + 1, '(') == NULL) {
        lower_extreme(rewrite, name);
    }
}

static const struct {
    const char *opcodes;
    void (*lower)(rewrite_t *rewrite); /* emits nothing if the instruction may stay */
} rules[] = {
    {"load", lower_load},       {"store", lower_store}, {"add sub", lower_sum},
    {"icmp", lower_comparison}, {"mul", lower_product}, {"sdiv udiv srem urem", lower_quotient},
    {"call", lower_call},
};

/* The DPU's compiler makes no tail calls. */
static void drop_tail_mark(pim_ir_t *ir, size_t line)
{
    const char *mark = strstr(ir->lines.items[line], " tail call ");
    if (mark != NULL) {
        pim_ir_splice(ir, line, mark, strlen(" tail"), "");
    }
}

void pim_lower(pim_ir_t *ir)
{
    pim_words_t declarations = {0};
    for (size_t line = 0; line < ir->lines.count; line++) {
        rewrite_t rewrite = {.ir = ir, .line = line, .declarations = &declarations};
        if (!pim_ir_parse(ir->lines.items[line], &rewrite.old)) {
            continue;
        }
        for (size_t index = 0; index < sizeof rules / sizeof rules[0]; index++) {
            if (pim_among(rewrite.old.opcode, rules[index].opcodes)) {
                rules[index].lower(&rewrite);
            }
        }
        if (rewrite.text != NULL) {
            pim_ir_set(ir, line, rewrite.text);
        } else {
            drop_tail_mark(ir, line);
        }
        pim_ir_forget(&rewrite.old);
    }
    pim_words_append(&ir->lines, &declarations);
    pim_words_free(&declarations);
}
