/* The calls between the files of the DPU's instruction set. */
#ifndef PIM_TIMED_DPU_EXECUTE_H
#define PIM_TIMED_DPU_EXECUTE_H

#include "paths.h"
#include "timed/machine.h"

#define INSTRUCTION_NUMBER_MASK 0xffffu
#define DMA_ADDRESS_MASK 0xffffffu /* of the register that has the address in WRAM */

/* Prepares an instruction for the inner loop. A jump beyond the `room` of the code is sent to its
 * end, where OP_OUTSIDE stands. */
static inline dpu_instruction_t prepared(dpu_instruction_t instruction, uint32_t room)
{
    if ((instruction.ending & JUMPS) != 0 && instruction.target > room) {
        instruction.target = (uint16_t)room;
    }
    instruction.path = path_of(&instruction);
    return instruction;
}

/* execute.c */
void pim_upmem_run(pim_dpu_t *dpu);

/* The next two files execute the instructions that the inner loop refuses. */

/* control.c: threads, atomic bits, the counter and faults. */
void pim_upmem_control(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction);

/* memory.c: DMA, and any load or store but a plain one that is aligned and in WRAM. */
void pim_upmem_dma(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction);
void pim_upmem_access(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction);

/* log.c: turns the records that the runtime's printf has left in MRAM into the DPU's log. */
void pim_upmem_read_log(pim_dpu_t *dpu);

/* stack.c */
uint32_t pim_upmem_stack_depth(const pim_program_t *program, const pim_symbol_t *function);
size_t pim_upmem_callers(const pim_dpu_t *dpu, const tasklet_t *tasklet,
                         uint32_t calls[MAX_CALLERS]);

#endif
