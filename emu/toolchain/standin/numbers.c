/* The rules for arithmetic that a DPU does otherwise than RISC-V. */
#include "rewrite.h"
#include "timed/standin/routines.h"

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
static void find_halves(rewrite_t *rewrite, const pim_ir_operand_t *address)
{
    const char *space = space_of(address);
    pim_emit(rewrite, "?at.low = bitcast %s %s to i32%s*", address->type.text, address->text,
             space);
    pim_emit(rewrite, "?at.high = getelementptr inbounds i32, i32%s* ?at.low, i32 1", space);
}

/* A load that the code generator may move needs fewer registers, but its halves may then drift
 * apart. In MRAM they must stay together to be one DMA, so such a load is made volatile. */
void pim_emit_load64(rewrite_t *rewrite, const char *result, const pim_ir_operand_t *address)
{
    const char *space = space_of(address);
    bool is_fixed =
        pim_ir_points_into_mram(&address->type) || pim_ir_field(rewrite->old, "volatile") != NULL;
    const char *kind = is_fixed ? "volatile " : "";
    find_halves(rewrite, address);
    pim_emit(rewrite, "?first = load %si32, i32%s* ?at.low, align 4", kind, space);
    pim_emit(rewrite, "?second = load %si32, i32%s* ?at.high, align 4", kind, space);
    pim_emit(rewrite,
             "?pair = call {i32, i32} asm \"" INSN
             "x0, $0, $1\", \"=r,=r,0,1\"(i32 ?first, i32 ?second)",
             INSN_OF(is_fixed ? PIM_LOWERED_LOAD64 : PIM_LOWERED_LOOSE_LOAD64));
    join_pair(rewrite, result);
}

void pim_emit_store64(rewrite_t *rewrite, const char *value, const pim_ir_operand_t *address)
{
    const char *space = space_of(address);
    split(rewrite, "v", value);
    find_halves(rewrite, address);
    pim_emit(rewrite, "call void asm sideeffect \"" INSN "x0, x0, x0\", \"\"()",
             INSN_OF(PIM_LOWERED_STORE64));
    pim_emit(rewrite, "store volatile i32 ?v.low, i32%s* ?at.low, align 4", space);
    pim_emit(rewrite, "store volatile i32 ?v.high, i32%s* ?at.high, align 4", space);
    pim_emit(rewrite, "call void asm sideeffect \"\", \"\"()"); /* keeps later stores out */
}

/* Whether a load or store is a plain one of 64 aligned bits. */
static bool moves_word(const rewrite_t *rewrite)
{
    const pim_ir_type_t *type = &operand(rewrite, 0)->type;
    return (pim_ir_is_integer(type, 64) || type->kind == PIM_IR_DOUBLE) &&
           pim_ir_alignment(rewrite->old) % 8 == 0 && pim_ir_field(rewrite->old, "atomic") == NULL;
}

void pim_lower_load(rewrite_t *rewrite)
{
    if (moves_word(rewrite)) {
        pim_emit_load64(rewrite, "?bits", operand(rewrite, 1));
        pim_emit(rewrite, "%s = bitcast i64 ?bits to %s", rewrite->old->name,
                 operand(rewrite, 0)->type.text);
    }
}

void pim_lower_store(rewrite_t *rewrite)
{
    const pim_ir_operand_t *value = operand(rewrite, 0);
    if (moves_word(rewrite)) {
        pim_emit(rewrite, "?bits = bitcast %s %s to i64", value->type.text, value->text);
        pim_emit_store64(rewrite, "?bits", operand(rewrite, 1));
    }
}

/* The operands of both halves, as the end of an assembly call. */
#define HALVES "rJ,rJ,rJ,rJ\"(i32 ?a.low, i32 ?b.low, i32 ?a.high, i32 ?b.high)"

/* The low half waits in gp, which compiled code never uses, so that it may share a register with
 * any operand. */
void pim_lower_sum(rewrite_t *rewrite)
{
    bool adds = pim_ir_is(rewrite->old, "add");
    if (pim_ir_is_integer(&operand(rewrite, 0)->type, 64)) {
        split(rewrite, "a", operand(rewrite, 0)->text);
        split(rewrite, "b", operand(rewrite, 1)->text);
        pim_emit(rewrite,
                 "?pair = call {i32, i32} asm \"" INSN "gp, ${2:z}, ${3:z}; " INSN
                 "$1, ${4:z}, ${5:z}; mv $0, gp\", \"=r,=r," HALVES,
                 INSN_OF(adds ? PIM_LOWERED_ADD_LOW : PIM_LOWERED_SUB_LOW),
                 INSN_OF(adds ? PIM_LOWERED_ADD_HIGH : PIM_LOWERED_SUB_HIGH));
        join_pair(rewrite, rewrite->old->name);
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
    const pim_ir_field_t *kind =
        pim_ir_field(rewrite->old, "eq ne ult ule ugt uge slt sle sgt sge");
    if (kind != NULL && pim_ir_is_integer(&operand(rewrite, 0)->type, 64)) {
        compare64(rewrite, rewrite->old->name, kind->key, operand(rewrite, 0)->text,
                  operand(rewrite, 1)->text);
    }
}

void pim_lower_extreme(rewrite_t *rewrite)
{
    const char *callee = rewrite->old->callee;
    const char *if_signed = pim_among(callee, "llvm.smax.i64") ? "sgt" : "slt";
    const char *if_unsigned = pim_among(callee, "llvm.umax.i64") ? "ugt" : "ult";
    const char *a = operand(rewrite, 0)->text;
    const char *b = operand(rewrite, 1)->text;
    compare64(rewrite, "?first", pim_among(callee, "llvm.s*") ? if_signed : if_unsigned, a, b);
    pim_emit(rewrite, "%s = select i1 ?first, i64 %s, i64 %s", rewrite->old->name, a, b);
}

/* ---- Products and quotients: PerformMULCombine in DPUTargetLowering.cpp ---- */

/* Of an integer's type; otherwise 0. */
static unsigned long bits_of(const pim_ir_operand_t *value)
{
    return value->type.kind == PIM_IR_INTEGER ? value->type.bits : 0;
}

/* The same, but for a value of 32 bits, those that it was extended from. */
static unsigned long width_of(const rewrite_t *rewrite, const pim_ir_operand_t *value)
{
    const pim_ir_item_t *source = pim_ir_source_of(rewrite->ir, rewrite->old, value);
    bool is_extended = bits_of(value) == 32 && source != NULL && pim_ir_is(source, "sext zext");
    return bits_of(is_extended ? pim_ir_operand(source, 0) : value);
}

void pim_lower_product(rewrite_t *rewrite)
{
    const pim_ir_operand_t *a = operand(rewrite, 0);
    const pim_ir_operand_t *b = operand(rewrite, 1);
    unsigned long bits = bits_of(a);
    bool is_constant = b->kind == PIM_IR_NUMBER;
    if (bits == 64 && !(is_constant && pim_product_terms(b->number) <= PIM_MAX_PRODUCT_TERMS)) {
        pim_declare(rewrite, "i64", "__muldi3", "i64, i64");
        pim_emit(rewrite, "%s = call i64 @\"\\01__muldi3\"(i64 %s, i64 %s)", rewrite->old->name,
                 a->text, b->text);
    } else if (bits >= 8 && bits <= 32 && !is_constant) {
        unsigned long first = width_of(rewrite, a);
        unsigned long second = width_of(rewrite, b);
        unsigned long width = first > second ? first : second;
        if (width == 8 || width == 16) {
            pim_emit(rewrite,
                     "%s = call i%lu asm \"" INSN "$0, $1, $2\", \"=r,r,r\"(i%lu %s, i%lu %s)",
                     rewrite->old->name, bits,
                     INSN_OF(width == 8 ? PIM_LOWERED_MUL_BYTES : PIM_LOWERED_MUL_HALVES), bits,
                     a->text, bits, b->text);
        }
    }
}

/* A DPU has no high half of a product, so its compiler divides by a constant as by any number,
 * where RISC-V's would multiply. An empty assembly text hides the constant. */
void pim_lower_quotient(rewrite_t *rewrite)
{
    unsigned long bits = bits_of(operand(rewrite, 0));
    if (bits < 8 || bits > 64 || pim_ir_field(rewrite->old, "exact") != NULL ||
        operand(rewrite, 1)->kind != PIM_IR_NUMBER) {
        return;
    }
    long long divisor = operand(rewrite, 1)->number;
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
        pim_emit(rewrite, "%s = %s i%lu %s, ?divisor", rewrite->old->name, rewrite->old->opcode,
                 bits, operand(rewrite, 0)->text);
    }
}
