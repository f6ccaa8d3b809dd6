/* The rules for arithmetic that a DPU does otherwise than RISC-V. */
#include "rewrite.h"
#include "timed/standin/routines.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- Values of 64 bits: DPUResolveMacroInstrPass.cpp ---- */

/* Gives ?NAME.low and ?NAME.high. */
static void split(rewrite_t *rewrite, const char *name, const char *value)
{
    pim_emit(rewrite, "?%s.low = trunc i64 %s to i32", name, value);
    pim_emit(rewrite, "?%s.shifted = lshr i64 %s, 32", name, value);
    pim_emit(rewrite, "?%s.high = trunc i64 ?%s.shifted to i32", name, name);
}

/* Takes ?low and ?high. */
static void join(rewrite_t *rewrite, const char *result)
{
    pim_emit(rewrite, "?wide.low = zext i32 ?low to i64");
    pim_emit(rewrite, "?wide.high = zext i32 ?high to i64");
    pim_emit(rewrite, "?raised = shl i64 ?wide.high, 32");
    pim_emit(rewrite, "%s = or i64 ?raised, ?wide.low", result);
}

static void join_pair(rewrite_t *rewrite, const char *result)
{
    pim_emit(rewrite, "?low = extractvalue {i32, i32} ?pair, 0");
    pim_emit(rewrite, "?high = extractvalue {i32, i32} ?pair, 1");
    join(rewrite, result);
}

/* Gives ?at.low and ?at.high. The halves are plain loads or stores, so that the code generator
 * folds offsets into them, and an instruction that does nothing tells the engine of the pair. */
static void find_halves(rewrite_t *rewrite, const char *address, const char *space)
{
    pim_emit(rewrite, "?at.low = bitcast %s to i32%s*", address, space);
    pim_emit(rewrite, "?at.high = getelementptr inbounds i32, i32%s* ?at.low, i32 1", space);
}

/* Only a load that is free to move saves registers, and only
 * one that is not keeps its halves together. */
void pim_emit_load64(rewrite_t *rewrite, const char *result, const char *address, const char *space)
{
    bool is_fixed = *space != '\0' || pim_starts_with(operand(rewrite, 0), "volatile ");
    const char *kind = is_fixed ? "volatile " : "";
    find_halves(rewrite, address, space);
    pim_emit(rewrite, "?first = load %si32, i32%s* ?at.low, align 4", kind, space);
    pim_emit(rewrite, "?second = load %si32, i32%s* ?at.high, align 4", kind, space);
    pim_emit(rewrite,
             "?pair = call {i32, i32} asm \"" INSN
             "x0, $0, $1\", \"=r,=r,0,1\"(i32 ?first, i32 ?second)",
             INSN_OF(is_fixed ? PIM_LOWERED_LOAD64 : PIM_LOWERED_LOOSE_LOAD64));
    join_pair(rewrite, result);
}

void pim_emit_store64(rewrite_t *rewrite, const char *value, const char *address, const char *space)
{
    split(rewrite, "v", value);
    find_halves(rewrite, address, space);
    pim_emit(rewrite, "call void asm sideeffect \"" INSN "x0, x0, x0\", \"\"()",
             INSN_OF(PIM_LOWERED_STORE64));
    pim_emit(rewrite, "store volatile i32 ?v.low, i32%s* ?at.low, align 4", space);
    pim_emit(rewrite, "store volatile i32 ?v.high, i32%s* ?at.high, align 4", space);
    pim_emit(rewrite, "call void asm sideeffect \"\", \"\"()"); /* keeps later stores out */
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

void pim_lower_load(rewrite_t *rewrite)
{
    const char *type = pim_typed(operand(rewrite, 0));
    if (is_aligned_word(rewrite) && pim_among(type, "i64 double")) {
        pim_emit_load64(rewrite, "?bits", operand(rewrite, 1), accessed_space(rewrite));
        pim_emit(rewrite, "%s = bitcast i64 ?bits to %s", rewrite->old.result, type);
    }
}

void pim_lower_store(rewrite_t *rewrite)
{
    const char *value = operand(rewrite, 0);
    if (is_aligned_word(rewrite) &&
        (pim_value_of_type(value, "i64") || pim_value_of_type(value, "double"))) {
        pim_emit(rewrite, "?bits = bitcast %s to i64", pim_typed(value));
        pim_emit_store64(rewrite, "?bits", operand(rewrite, 1), accessed_space(rewrite));
    }
}

/* The operands of both halves, as the end of an assembly call. */
#define HALVES "rJ,rJ,rJ,rJ\"(i32 ?a.low, i32 ?b.low, i32 ?a.high, i32 ?b.high)"

/* The low half waits in gp, which compiled code never uses, so that it may share a register with
 * any operand. */
void pim_lower_sum(rewrite_t *rewrite)
{
    const char *a = pim_value_of_type(operand(rewrite, 0), "i64");
    bool adds = strcmp(rewrite->old.opcode, "add") == 0;
    if (a != NULL) {
        split(rewrite, "a", a);
        split(rewrite, "b", operand(rewrite, 1));
        pim_emit(rewrite,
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
    pim_emit(rewrite,
             "?high = call i32 asm \"" INSN "x0, ${1:z}, ${2:z}; " INSN
             "$0, ${3:z}, ${4:z}\", \"=r," HALVES,
             INSN_OF(PIM_LOWERED_SUB_LOW), INSN_OF(test));
    pim_emit(rewrite, "%s = icmp %s i32 ?high, 0", result,
             pim_among(kind, "ne sge uge sle ule") ? "eq" : "ne");
}

void pim_lower_comparison(rewrite_t *rewrite)
{
    const char *first = operand(rewrite, 0);
    const char *a = pim_value_of_type(first, "i64");
    char kind[4] = "";
    (void)sscanf(first + (pim_starts_with(first, "samesign ") ? strlen("samesign ") : 0), "%3s",
                 kind);
    if (a != NULL) {
        compare64(rewrite, rewrite->old.result, kind, a, operand(rewrite, 1));
    }
}

/* `name` starts with that of an intrinsic such as umax. */
void pim_lower_extreme(rewrite_t *rewrite, const char *name)
{
    char kind[] = {name[0], name[2] == 'a' ? 'g' : 'l', 't', '\0'};
    pim_emit(rewrite, "?x = bitcast i64 %s to i64", pim_ir_value(operand(rewrite, 0)));
    pim_emit(rewrite, "?y = bitcast i64 %s to i64", pim_ir_value(operand(rewrite, 1)));
    compare64(rewrite, "?first", kind, "?x", "?y");
    pim_emit(rewrite, "%s = select i1 ?first, i64 ?x, i64 ?y", rewrite->old.result);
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

void pim_lower_product(rewrite_t *rewrite)
{
    const char *a = pim_typed(operand(rewrite, 0));
    const char *b = operand(rewrite, 1);
    unsigned long bits = *a == 'i' ? strtoul(a + 1, NULL, 10) : 0;
    long long constant;
    bool is_constant = pim_ir_number(b, &constant);
    if (bits == 64 && !(is_constant && pim_product_terms(constant) <= PIM_MAX_PRODUCT_TERMS)) {
        pim_declare(rewrite, "i64", "__muldi3", "i64, i64");
        pim_emit(rewrite, "%s = call i64 @\"\\01__muldi3\"(%s, i64 %s)", rewrite->old.result, a, b);
    } else if (bits >= 8 && bits <= 32 && !is_constant) {
        unsigned long first = bits == 32 ? width_of(rewrite, pim_ir_value(a)) : bits;
        unsigned long second = bits == 32 ? width_of(rewrite, b) : bits;
        unsigned long width = first > second ? first : second;
        if (width == 8 || width == 16) {
            pim_emit(rewrite, "%s = call i%lu asm \"" INSN "$0, $1, $2\", \"=r,r,r\"(%s, i%lu %s)",
                     rewrite->old.result, bits,
                     INSN_OF(width == 8 ? PIM_LOWERED_MUL_BYTES : PIM_LOWERED_MUL_HALVES), a, bits,
                     b);
        }
    }
}

/* A DPU has no high half of a product, so its compiler divides by a constant as by any number,
 * where RISC-V's would multiply. An empty assembly text hides the constant. */
void pim_lower_quotient(rewrite_t *rewrite)
{
    const char *first = operand(rewrite, 0);
    const char *a = pim_typed(first);
    unsigned long bits = *a == 'i' ? strtoul(a + 1, NULL, 10) : 0;
    long long divisor;
    if (bits < 8 || bits > 64 || pim_starts_with(first, "exact ") ||
        !pim_ir_number(operand(rewrite, 1), &divisor)) {
        return;
    }
    unsigned long long size = (unsigned long long)divisor;
    size = divisor < 0 ? 0 - size : size;
    if ((size & (size - 1)) != 0) {
        pim_emit(rewrite, "?whole = bitcast i64 %lld to i64", divisor);
        split(rewrite, "d", "?whole");
        pim_emit(rewrite, "?low = call i32 asm \"\", \"=r,0\"(i32 ?d.low)");
        pim_emit(rewrite, "?high = bitcast i32 ?d.high to i32");
        join(rewrite, "?hidden");
        pim_emit(rewrite, "?divisor = %s i64 ?hidden to i%lu", bits == 64 ? "bitcast" : "trunc",
                 bits);
        pim_emit(rewrite, "%s = %s %s, ?divisor", rewrite->old.result, rewrite->old.opcode, first);
    }
}
