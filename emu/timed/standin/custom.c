/* The instructions that a DPU has and RISC-V has not; sdk/dpu/include/pim_abi.h lists them. */
#include "timed/machine.h"

#define PERF_STEP_SHIFT 4u

enum { COUNT_SAME, COUNT_CYCLES, COUNT_INSTRUCTIONS };

static uint64_t perf_source(const pim_dpu_t *dpu)
{
    if (dpu->perf.counts == COUNT_CYCLES) {
        return dpu->counters.cycles;
    }
    return dpu->perf.counts == COUNT_INSTRUCTIONS ? dpu->counters.issues : 0;
}

static uint64_t perf_value(const pim_dpu_t *dpu)
{
    return dpu->perf.banked + perf_source(dpu) - dpu->perf.since;
}

static void perf_configure(pim_dpu_t *dpu, uint32_t counts, bool reset)
{
    dpu->perf.banked = reset ? 0 : perf_value(dpu);
    if (counts != COUNT_SAME) {
        dpu->perf.counts = counts;
    }
    dpu->perf.since = perf_source(dpu);
}

static bool acquire(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t address)
{
    uint8_t *holder = &dpu->holder[address % ATOMIC_BITS];
    if (*holder != 0) {
        return false;
    }
    *holder = (uint8_t)(tasklet->id + 1);
    return true;
}

static void wake(pim_dpu_t *dpu, uint32_t id)
{
    if (id < dpu->program->tasklets && !dpu->tasklets[id].ended &&
        dpu->tasklets[id].activity == PIM_ASLEEP) {
        dpu->tasklets[id].activity = PIM_RUNNING;
        dpu->tasklets[id].ready = dpu->counters.cycles + REVOLVER_CYCLES;
        enqueue(&dpu->running, &dpu->tasklets[id]);
    }
}

static void buddy_cache(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t op, uint32_t *rd, uint32_t a,
                        uint32_t b)
{
    if (!dpu->program->has_buddy_cache) {
        pim_timed_fault(dpu, tasklet, "a stock DPU has no buddy cache");
    } else if (op == PIM_OP_INIT_BC) {
        pim_cam_clear(&dpu->cam);
    } else if (op == PIM_OP_LOOKUP_BC) {
        int32_t index = pim_cam_lookup(&dpu->cam, a);
        dpu->counters.cache_hits += index >= 0;
        dpu->counters.cache_misses += index < 0;
        *rd = (uint32_t)index;
    } else if ((op == PIM_OP_READ_BC ? a : *rd) >= dpu->cam.entries) {
        pim_timed_fault(dpu, tasklet, "the buddy cache has no such entry");
    } else if (op == PIM_OP_READ_BC) {
        *rd = pim_cam_read(&dpu->cam, a);
    } else {
        pim_cam_write(&dpu->cam, *rd, a, b);
    }
}

uint32_t pim_timed_custom(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *instruction)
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
        if (acquire(dpu, tasklet, a)) {
            break;
        }
        tasklet->activity = PIM_SPINNING;
        tasklet->awaited = &dpu->holder[a % ATOMIC_BITS];
        if (++dpu->failed_acquires % ACQUIRES_A_DEADLOCK_TEST == 0) {
            pim_timed_detect_deadlock(dpu);
        }
        return tasklet->pc;
    case PIM_OP_TRY_ACQUIRE:
        *rd = acquire(dpu, tasklet, a);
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
        perf_configure(dpu, a, b != 0);
        break;
    case PIM_OP_PERF_GET:
        *rd = (uint32_t)(perf_value(dpu) >> PERF_STEP_SHIFT);
        break;
    case PIM_OP_STACK_ROOM:
        *rd = tasklet->reg[REG_SP] - tasklet->stack_floor;
        break;
    case PIM_OP_MUL8:
        *rd = (a & UINT8_MAX) * (b & UINT8_MAX);
        break;
    case PIM_OP_PRINT:
        pim_timed_print(dpu, tasklet, a, b, *rd);
        break;
    case PIM_OP_EXIT:
        tasklet->status = a;
        tasklet->ended = true;
        tasklet->activity = PIM_ASLEEP;
        break;
    case PIM_OP_FAULT: {
        const char *reason = pim_timed_string(dpu, tasklet, a);
        if (reason != NULL) {
            pim_timed_fault(dpu, tasklet, "%s", reason);
        }
        break;
    }
    case PIM_OP_INIT_BC:
    case PIM_OP_LOOKUP_BC:
    case PIM_OP_READ_BC:
    case PIM_OP_WRITE_BC:
        buddy_cache(dpu, tasklet, op, rd, a, b);
        break;
    default:
        pim_timed_fault(dpu, tasklet, "illegal instruction");
    }
    return tasklet->pc + 1;
}
