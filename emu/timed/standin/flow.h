/* Where the values in a function's registers come from. The answers only decide costs, so a jump
 * through a table, whose targets are not known, may make them wrong. */
#ifndef PIM_TIMED_STANDIN_FLOW_H
#define PIM_TIMED_STANDIN_FLOW_H

#include "decode.h"

#include <stdbool.h>

#define CALLEE_SAVED 0x0ffc0300u /* a bit for each of s0 to s11 */

/* Instructions are named by their numbers in the program. */
typedef struct {
    pim_instruction_t *code;
    uint32_t first;
    uint32_t end;
    struct pim_point *points; /* what holds before each, from `first` on */
} pim_function_t;

pim_function_t pim_study_function(pim_instruction_t *code, uint32_t first, uint32_t end);
void pim_forget_function(pim_function_t *function);

/* Whether `pc` is only ever reached from the instruction before it. */
bool pim_follows(const pim_function_t *function, uint32_t pc);

/* The instruction that gave a register the value that it has at `pc`, unless a jump lies between
 * them; otherwise NULL. */
pim_instruction_t *pim_source_of(const pim_function_t *function, uint32_t pc, uint32_t number);

/* The first instruction that reads the result of `source`, unless a jump lies between them;
 * otherwise NULL. */
const pim_instruction_t *pim_first_user(const pim_function_t *function,
                                        const pim_instruction_t *source);

/* Whether every path to `pc` leaves one constant in the register. `value` may be NULL. */
bool pim_holds_constant(const pim_function_t *function, uint32_t pc, uint32_t number,
                        uint32_t *value);

/* A mask of the register's bits that may be 1 at `pc`, as far as the instructions since the last
 * jump target tell. */
uint32_t pim_possible_ones(const pim_function_t *function, uint32_t pc, uint32_t number);

static inline uint32_t number_of(const pim_function_t *function,
                                 const pim_instruction_t *instruction)
{
    return (uint32_t)(instruction - function->code);
}

static inline bool is_free(const pim_instruction_t *instruction)
{
    return (instruction->marks & MARK_FREE) != 0;
}

static inline bool is_branch(const pim_instruction_t *instruction)
{
    return instruction->op >= OP_BEQ && instruction->op <= OP_BGEU;
}

static inline bool is_jump(const pim_instruction_t *instruction)
{
    return instruction->op == OP_JAL || instruction->op == OP_JALR;
}

static inline bool is_call(const pim_instruction_t *instruction)
{
    return is_jump(instruction) && instruction->rd != REG_DISCARD;
}

static inline bool is_custom(const pim_instruction_t *instruction, uint32_t op)
{
    return instruction->op == OP_CUSTOM && instruction->immediate == op;
}

static inline bool is_dma(const pim_instruction_t *instruction)
{
    return is_custom(instruction, PIM_OP_DMA_READ) || is_custom(instruction, PIM_OP_DMA_WRITE);
}

/* Whether it is the form of `op` that takes a constant. */
static inline bool has_immediate(const pim_instruction_t *instruction, pim_op_t op)
{
    return instruction->op == op && instruction->rs2 == 0;
}

static inline bool reads_rd(const pim_instruction_t *instruction)
{
    return is_dma(instruction) || is_custom(instruction, PIM_OP_PRINT) ||
           is_custom(instruction, PIM_OP_WRITE_BC);
}

static inline bool reads(const pim_instruction_t *instruction, uint32_t number)
{
    return instruction->rs1 == number || instruction->rs2 == number ||
           (instruction->rd == number && reads_rd(instruction));
}

static inline bool writes(const pim_instruction_t *instruction, uint32_t number)
{
    return instruction->rd == number && !reads_rd(instruction);
}

#endif
