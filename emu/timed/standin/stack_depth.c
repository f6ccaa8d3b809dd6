/* The deepest stack of a function, from its code. */
#include "execute.h"

#define MAX_NESTING 64u /* deeper means recursion */

/* The function that an instruction calls, or NULL. A call is a constant and then a jump through it.
 */
static const pim_symbol_t *callee(const pim_program_t *program, uint32_t number)
{
    const pim_instruction_t *jump = &program->code[number];
    if (jump->op == OP_JAL) {
        return pim_program_function(program, jump->immediate);
    }
    if (jump->op != OP_JALR || number == 0 || jump[-1].op != OP_CONSTANT ||
        jump[-1].rd != jump->rs1) {
        return NULL;
    }
    return pim_program_function(program,
                                (jump[-1].immediate + jump->immediate - PIM_ABI_IRAM_BASE) / 4);
}

/* NOLINTNEXTLINE(misc-no-recursion): follows the program's calls, to MAX_NESTING */
static uint32_t depth_of(const pim_program_t *program, const pim_symbol_t *function,
                         uint32_t nesting)
{
    uint32_t first = pim_first_instruction(function);
    uint32_t frame = 0;
    uint32_t deepest = 0;
    for (uint32_t number = first;
         number < first + function->bytes / 4 && number < program->instructions; number++) {
        const pim_instruction_t *instruction = &program->code[number];
        const pim_symbol_t *target = callee(program, number);
        uint32_t depth = 0;
        if (instruction->op == OP_ADD && instruction->rd == REG_SP &&
            (int32_t)instruction->immediate < 0) {
            frame -= instruction->immediate;
            depth = frame;
        } else if (target != NULL && (target != function || instruction->rd != REG_DISCARD)) {
            depth = nesting < MAX_NESTING ? depth_of(program, target, nesting + 1)
                                          : PIM_UNBOUNDED_STACK;
            if (depth == PIM_UNBOUNDED_STACK) {
                return depth;
            }
            depth +=
                instruction->rd != REG_DISCARD ? frame : 0; /* a tail call has left the frame */
        }
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

uint32_t pim_standin_stack_depth(const pim_program_t *program, const pim_symbol_t *function)
{
    return depth_of(program, function, 0);
}
