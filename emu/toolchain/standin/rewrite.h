/* What the rules of pim_lower share. Each rule follows UPMEM's code generator
 * (llvm/lib/Target/DPU), and names its source there. An instruction of the DPU's that RISC-V lacks
 * becomes inline assembly of standin_abi.h. */
#ifndef PIM_TOOLCHAIN_STANDIN_REWRITE_H
#define PIM_TOOLCHAIN_STANDIN_REWRITE_H

#include "device/standin_abi.h"
#include "ir/module.h"

/* The start of an assembly text, for the arguments INSN_OF(funct7). */
#define INSN ".insn r %d, %d, %d, "
#define INSN_OF(operation) PIM_ABI_OPCODE, PIM_ABI_LOWERED, (operation)

/* An instruction that is being replaced. */
typedef struct {
    const pim_ir_t *ir;
    pim_ir_item_t *old;
    char *text;    /* of the instructions that take its place */
    unsigned step; /* keeps apart the temporaries of a sequence that is repeated */
    pim_words_t *declarations;
} rewrite_t;

/* Adds an instruction, and frees its text. "?name" stands for a temporary of this rewrite and step.
 */
void pim_emit_text(rewrite_t *rewrite, char *instruction);
#define pim_emit(rewrite, ...) pim_emit_text(rewrite, pim_format(__VA_ARGS__))

/* A temporary that outlasts the step; the caller frees its name. */
char *pim_lasting_name(const rewrite_t *rewrite, const char *name, unsigned long number);

/* Declares a routine. The "\01" keeps the name apart from any declaration of the program's own. */
void pim_declare(rewrite_t *rewrite, const char *result, const char *name, const char *types);

/* Puts what was emitted, if anything, in the old instruction's place, and gives whether there was.
 * The item still describes the old one, so the module can then only be written. */
bool pim_finish_rewrite(rewrite_t *rewrite);

static inline const pim_ir_operand_t *operand(const rewrite_t *rewrite, size_t index)
{
    return pim_ir_operand(rewrite->old, index);
}

/* Part of a pointer's type, in a form that every clang reads. */
static inline const char *space_of(const pim_ir_operand_t *pointer)
{
    return pim_ir_points_into_mram(&pointer->type) ? " " PIM_IR_MRAM : "";
}

/* ---- The rules. One that emits nothing leaves the instruction as it is. ---- */

/* numbers.c */
void pim_lower_load(rewrite_t *rewrite);
void pim_lower_store(rewrite_t *rewrite);
void pim_lower_sum(rewrite_t *rewrite);
void pim_lower_comparison(rewrite_t *rewrite);
void pim_lower_extreme(rewrite_t *rewrite);
void pim_lower_product(rewrite_t *rewrite);
void pim_lower_quotient(rewrite_t *rewrite);

/* Steps of those, for moves.c. */
void pim_emit_load64(rewrite_t *rewrite, const char *result, const pim_ir_operand_t *address);
void pim_emit_store64(rewrite_t *rewrite, const char *value, const pim_ir_operand_t *address);

/* moves.c */
void pim_lower_move(rewrite_t *rewrite);

#endif
