/* What the rules of pim_lower share. Each rule follows UPMEM's code generator
 * (llvm/lib/Target/DPU), and names its source there. An instruction of the DPU's that RISC-V lacks
 * becomes inline assembly of standin_abi.h. */
#ifndef PIM_TOOLCHAIN_STANDIN_REWRITE_H
#define PIM_TOOLCHAIN_STANDIN_REWRITE_H

#include "device/standin_abi.h"
#include "ir.h"
#include "platform/compiler.h"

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
PIM_PRINTF(2) void pim_emit(rewrite_t *rewrite, const char *format, ...);

/* The "\01" keeps the name apart from any declaration of the program's own. */
void pim_declare(rewrite_t *rewrite, const char *result, const char *name, const char *types);

/* An operand from its type on: without the flags, or a comparison's kind. */
const char *pim_typed(const char *text);

/* The value of an operand of that type, or NULL. Up to clang 14 a pointer's type may start so. */
const char *pim_value_of_type(const char *text, const char *type);

static inline const char *operand(const rewrite_t *rewrite, size_t index)
{
    return index < rewrite->old.operands.count ? rewrite->old.operands.items[index] : "";
}

/* Part of a pointer's type, in a form that every clang reads. */
static inline const char *space_of(bool in_mram)
{
    return in_mram ? " " PIM_IR_MRAM : "";
}

/* ---- The rules. One that emits nothing leaves the instruction as it is. ---- */

/* numbers.c */
void pim_lower_load(rewrite_t *rewrite);
void pim_lower_store(rewrite_t *rewrite);
void pim_lower_sum(rewrite_t *rewrite);
void pim_lower_comparison(rewrite_t *rewrite);
void pim_lower_extreme(rewrite_t *rewrite, const char *name);
void pim_lower_product(rewrite_t *rewrite);
void pim_lower_quotient(rewrite_t *rewrite);

/* Steps of those, for moves.c. `address` is an operand with its type. */
void pim_emit_load64(rewrite_t *rewrite, const char *result, const char *address,
                     const char *space);
void pim_emit_store64(rewrite_t *rewrite, const char *value, const char *address,
                      const char *space);

/* moves.c; `name` starts with that of the intrinsic, such as memcpy.p0.p255. */
void pim_lower_move(rewrite_t *rewrite, const char *name);

#endif
