/* The instructions that a DPU has and RISC-V has not; sdk/dpu/include/pim_abi.h lists them. */
#include "execute.h"

static void wake(pim_dpu_t *dpu, uint32_t id)
{
    if (id < dpu->program->tasklets && !dpu->tasklets[id].ended &&
        dpu->tasklets[id].activity == PIM_ASLEEP) {
        pim_timed_start(dpu, &dpu->tasklets[id]);
    }
}

uint32_t pim_standin_custom(pim_dpu_t *dpu, tasklet_t *tasklet,
                            const pim_instruction_t *instruction)
{
    uint32_t op = instruction->immediate;
    uint32_t a = tasklet->reg[instruction->rs1];
    uint32_t b = tasklet->reg[instruction->rs2];
    uint32_t *rd = &tasklet->reg[instruction->rd];
    tasklet->reg[REG_DISCARD] = 0; /* rd may be a source */
    switch (op) {
    case PIM_OP_ID:
        *rd = tasklet->id;
        break;
    case PIM_OP_DMA_READ:
    case PIM_OP_DMA_WRITE:
        pim_timed_dma(dpu, tasklet, a, b, *rd, op == PIM_OP_DMA_WRITE);
        break;
    case PIM_OP_ACQUIRE:
        if (pim_timed_acquire(dpu, tasklet, a)) {
            break;
        }
        pim_timed_spin(dpu, tasklet, a);
        return tasklet->pc;
    case PIM_OP_TRY_ACQUIRE:
        *rd = pim_timed_acquire(dpu, tasklet, a);
        break;
    case PIM_OP_RELEASE:
    case PIM_OP_SLEEP:
        dpu->holder[a % ATOMIC_BITS] = 0;
        tasklet->activity = op == PIM_OP_SLEEP ? PIM_ASLEEP : PIM_RUNNING;
        break;
    case PIM_OP_WAKE:
        wake(dpu, a);
        break;
    case PIM_OP_CLOCK:
        *rd = (uint32_t)dpu->counters.cycles;
        break;
    case PIM_OP_PERF_CONFIG:
        pim_timed_configure_counter(dpu, a, b != 0);
        break;
    case PIM_OP_PERF_GET:
        *rd = pim_timed_counter(dpu);
        break;
    case PIM_OP_STACK_ROOM:
        *rd = tasklet->reg[REG_SP] - tasklet->stack_limit;
        break;
    case PIM_OP_MUL8:
        *rd = (a & UINT8_MAX) * (b & UINT8_MAX);
        break;
    case PIM_OP_PRINT:
        pim_standin_print(dpu, tasklet, a, b, *rd);
        break;
    case PIM_OP_EXIT:
        tasklet->status = a;
        tasklet->ended = true;
        tasklet->activity = PIM_ASLEEP;
        break;
    case PIM_OP_FAULT: {
        const char *reason = pim_standin_string(dpu, tasklet, a);
        if (reason != NULL) {
            pim_timed_fault(dpu, tasklet, "%s", reason);
        }
        break;
    }
    case PIM_OP_INIT_BC:
    case PIM_OP_LOOKUP_BC:
    case PIM_OP_READ_BC:
    case PIM_OP_WRITE_BC:
        pim_timed_buddy_cache(dpu, tasklet, op, rd, a, b);
        break;
    default:
        pim_timed_fault(dpu, tasklet, "illegal instruction");
    }
    return tasklet->pc + 1;
}
