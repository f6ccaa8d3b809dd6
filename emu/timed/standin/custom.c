/* The instructions that a DPU has and RISC-V has not; device/standin_abi.h lists them. */
#include "execute.h"

static void wake(pim_dpu_t *dpu, uint32_t id)
{
    if (id < dpu->program->tasklets && !dpu->tasklets[id].ended &&
        dpu->tasklets[id].activity == PIM_ASLEEP) {
        pim_timed_start(dpu, &dpu->tasklets[id]);
    }
}

static void stop(tasklet_t *tasklet)
{
    tasklet->ended = true;
    tasklet->activity = PIM_ASLEEP;
}

/* Lets a tasklet go on, and gives whether it was running already. As on a DPU, its number is the
 * exclusive or of the two low bytes of `number`. */
static bool resume(pim_dpu_t *dpu, uint32_t number)
{
    uint8_t id = (uint8_t)(number ^ number >> 8);
    if (id >= dpu->program->tasklets) {
        return false;
    }
    bool was_running = dpu->tasklets[id].activity != PIM_ASLEEP;
    if (!was_running) {
        pim_timed_start(dpu, &dpu->tasklets[id]);
    }
    return was_running;
}

static uint32_t byte_of(uint32_t word, bool high, bool is_signed)
{
    uint8_t byte = (uint8_t)(high ? word >> 8 : word);
    return is_signed ? (uint32_t)(int8_t)byte : byte;
}

static uint32_t multiply_bytes(uint32_t form, uint32_t a, uint32_t b)
{
    return byte_of(a, form & PIM_RS1_HIGH, form & PIM_RS1_SIGNED) *
           byte_of(b, form & PIM_RS2_HIGH, form & PIM_RS2_SIGNED);
}

static uint32_t compare_bytes(uint32_t a, uint32_t b)
{
    uint32_t equal = 0;
    for (uint32_t shift = 0; shift < 32; shift += 8) {
        equal |= (uint32_t)((uint8_t)((a ^ b) >> shift) == 0) << shift;
    }
    return equal;
}

uint32_t pim_standin_custom(pim_dpu_t *dpu, tasklet_t *tasklet,
                            const pim_instruction_t *instruction)
{
    uint32_t op = instruction->immediate;
    uint32_t a = tasklet->reg[instruction->rs1];
    uint32_t b = tasklet->reg[instruction->rs2];
    uint32_t *rd = &tasklet->reg[instruction->rd];
    tasklet->reg[REG_DISCARD] = 0; /* some read rd, and x0 must then give 0 */
    switch (op) {
    case PIM_OP_DMA_READ:
    case PIM_OP_DMA_WRITE:
        pim_timed_dma(dpu, tasklet, a, b, *rd, op == PIM_OP_DMA_WRITE);
        tasklet->extra_slots = instruction->extra_slots;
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
        *rd = dpu->holder[a % ATOMIC_BITS] != 0;
        dpu->holder[a % ATOMIC_BITS] = 0;
        tasklet->activity = op == PIM_OP_SLEEP ? PIM_ASLEEP : PIM_RUNNING;
        break;
    case PIM_OP_WAKE:
        wake(dpu, a);
        break;
    case PIM_OP_STOP:
        stop(tasklet);
        break;
    case PIM_OP_RESUME:
        *rd = resume(dpu, a);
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
        *rd = multiply_bytes(0, a, b);
        break;
    case PIM_OP_CMPB4:
        *rd = compare_bytes(a, b);
        break;
    case PIM_OP_WRAM_TAKEN:
        pim_timed_note_mem_alloc(dpu, tasklet);
        break;
    case PIM_OP_WRAM_RESET:
        pim_timed_note_mem_reset(dpu, tasklet);
        break;
    case PIM_OP_FAULT_NUMBER:
        pim_timed_fault(dpu, tasklet, "fault %u", a);
        break;
    case PIM_OP_PRINT:
        pim_standin_print(dpu, tasklet, a, b, *rd);
        break;
    case PIM_OP_EXIT:
        tasklet->status = a;
        stop(tasklet);
        return tasklet->pc; /* as on a DPU, it ends again if it is resumed */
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
        if (op >= PIM_OP_MUL8_FORMS && op < PIM_OP_STOP) {
            *rd = multiply_bytes(op - PIM_OP_MUL8_FORMS, a, b);
        } else {
            pim_timed_fault(dpu, tasklet, "illegal instruction");
        }
    }
    return tasklet->pc + 1;
}
