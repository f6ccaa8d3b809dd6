/* The calls between the stand-in's files. */
#ifndef PIM_TIMED_STANDIN_EXECUTE_H
#define PIM_TIMED_STANDIN_EXECUTE_H

#include "decode.h"
#include "timed/machine.h"

void pim_standin_run(pim_dpu_t *dpu);
uint32_t pim_standin_stack_depth(const pim_program_t *program, const pim_symbol_t *function);

/* Executes a custom instruction, and gives the number of the next. */
uint32_t pim_standin_custom(pim_dpu_t *dpu, tasklet_t *tasklet,
                            const pim_instruction_t *instruction);

/* Executes a load or store that is not an aligned access to WRAM. */
void pim_standin_access_mram(pim_dpu_t *dpu, tasklet_t *tasklet);

/* How many bytes a load or a store moves. */
static inline uint32_t access_bytes(const pim_instruction_t *instruction)
{
    uint32_t op = instruction->op;
    return op == OP_LW || op == OP_SW ? 4 : op == OP_LH || op == OP_LHU || op == OP_SH ? 2 : 1;
}

static inline uint32_t extend(uint32_t value, uint32_t bits)
{
    uint32_t sign = 1u << (bits - 1);
    return ((value & (2 * sign - 1)) ^ sign) - sign;
}

/* The string at a WRAM address, or NULL after a fault. */
const char *pim_standin_string(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t address);
void pim_standin_print(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t format,
                       uint32_t arguments, uint32_t wide);

#endif
