/* The instructions that reach beyond their thread, or can stop the DPU. */
#include "result.h"

#define RUN_BITS 64u
#define V1B_ATOMIC_BITS 64u

/* ---- Faults ---- */

static void raise_fault(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t code)
{
    /* What each fault number of UPMEM's runtime means. */
    static const char *const causes[] = {
        "a breakpoint",
        "mem_alloc: the WRAM heap is full",
        "division by zero",
        "an assertion failed",
        "halt() was called",
        "one printf is larger than the log",
        "profiling has begun already",
        "profiling has not begun",
        "mram_write_unaligned: the two addresses differ modulo 8",
        "a v1A cannot count both cycles and instructions",
    };
    pim_timed_fault(dpu, tasklet, "%s (fault %d)",
                    code < sizeof causes / sizeof causes[0] ? causes[code]
                                                            : "the program's own fault",
                    (int)code);
}

/* The low half of a stack register is an address, which must not carry into the bound above it. */
static void add_bounded(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction,
                        uint32_t a, uint32_t b)
{
    bool subtracts = instruction->op == OP_SUB_BOUNDED;
    uint32_t step = subtracts ? 0 - b : b;
    if ((a & UINT16_MAX) + step > UINT16_MAX) {
        pim_timed_fault(dpu, tasklet, "a stack register's address has left its 16 bits");
        return;
    }
    tasklet->reg[REG_CARRY] = subtracts ? a >= b : a + b < a;
    finish(tasklet, instruction, (result_t){.x = a + step});
}

/* ---- Atomic bits and threads. The result of each is whether its bit was set. ---- */

static uint32_t bit_number(uint32_t sum, uint32_t bits)
{
    return (sum ^ sum >> 8) % bits;
}

static uint32_t atomic_bit(const pim_dpu_t *dpu, uint32_t sum)
{
    return bit_number(sum, dpu->program->model == &pim_model_v1b ? V1B_ATOMIC_BITS : ATOMIC_BITS);
}

static void acquire(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction,
                    uint32_t bit)
{
    uint32_t pc = tasklet->pc;
    bool was_set = !pim_timed_acquire(dpu, tasklet, bit);
    finish(tasklet, instruction, (result_t){.x = was_set});
    if (was_set && tasklet->pc == pc) {
        pim_timed_spin(dpu, tasklet, bit);
    } else if (instruction->role == ROLE_IN_MEM_ALLOC) {
        pim_timed_note_mem_alloc(dpu, tasklet);
    } else if (instruction->role == ROLE_IN_MEM_RESET) {
        pim_timed_note_mem_reset(dpu, tasklet);
    }
}

static bool release(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t bit)
{
    if (dpu->hooks != NULL) {
        dpu->hooks->release(dpu, tasklet, bit);
    }
    bool was_set = dpu->holder[bit] != 0;
    dpu->holder[bit] = 0;
    return was_set;
}

static bool use_spare_run_bit(pim_dpu_t *dpu, uint32_t op, uint32_t number)
{
    uint64_t bit = 1ull << number;
    bool was_set = (dpu->run_bits & bit) != 0;
    if (op != OP_READ_RUN) {
        dpu->run_bits = op == OP_CLR_RUN ? dpu->run_bits & ~bit : dpu->run_bits | bit;
    }
    return was_set;
}

static bool use_run_bit(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t op, uint32_t number)
{
    if (number >= dpu->program->model->tasklets) {
        return use_spare_run_bit(dpu, op, number);
    }
    tasklet_t *other = &dpu->tasklets[number];
    bool was_running = other->activity != PIM_ASLEEP;
    if (!was_running && (op == OP_BOOT || op == OP_RESUME)) {
        other->pc = op == OP_BOOT ? 0 : other->pc;
        pim_timed_start(dpu, other);
    } else if (was_running && op == OP_CLR_RUN) {
        other->ended = true;
        if (other != tasklet) {
            pim_timed_halt(dpu, other);
        }
        other->activity = PIM_ASLEEP;
    }
    return was_running;
}

static void stop(tasklet_t *tasklet, const dpu_instruction_t *instruction)
{
    (void)branch(tasklet, instruction, (result_t){.x = 1});
    tasklet->activity = PIM_ASLEEP;
    tasklet->ended = instruction->role != ROLE_NONE;
    tasklet->status = instruction->role == ROLE_RETURNS_STATUS ? tasklet->reg[0] : 0;
}

/* ---- Counters, and what no DPU has ---- */

static void read_counter(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction,
                         uint32_t setting)
{
    write_result(tasklet, instruction,
                 branch(tasklet, instruction, (result_t){.x = pim_timed_counter(dpu)}));
    if (instruction->op == OP_TIME_CFG) {
        uint32_t modes = dpu->program->model == &pim_model_v1b ? COUNT_BOTH + 1 : COUNT_NOTHING + 1;
        pim_timed_configure_counter(dpu, setting / 2 % modes, setting % 2 != 0);
    }
}

static void extension(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction)
{
    uint32_t op = instruction->immediate;
    uint32_t *rc = &tasklet->reg[instruction->rc];
    if (op == PIM_OP_CLOCK) {
        *rc = (uint32_t)dpu->counters.cycles;
    } else if (op == PIM_OP_INIT_BC || op == PIM_OP_LOOKUP_BC || op == PIM_OP_READ_BC ||
               op == PIM_OP_WRITE_BC) {
        pim_timed_buddy_cache(dpu, tasklet, op, rc, tasklet->reg[instruction->ra],
                              tasklet->reg[instruction->rb]);
    } else {
        pim_timed_fault(dpu, tasklet, "illegal instruction");
    }
    tasklet->pc++;
}

void pim_upmem_control(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction)
{
    uint32_t a = tasklet->reg[instruction->ra];
    uint32_t b = tasklet->reg[instruction->rb] + instruction->immediate;
    switch (instruction->op) {
    case OP_ACQUIRE:
        acquire(dpu, tasklet, instruction, atomic_bit(dpu, a + b));
        break;
    case OP_RELEASE:
        finish(tasklet, instruction,
               (result_t){.x = release(dpu, tasklet, atomic_bit(dpu, a + b))});
        break;
    case OP_BOOT:
    case OP_RESUME:
    case OP_READ_RUN:
    case OP_CLR_RUN:
        finish(tasklet, instruction,
               (result_t){
                   .x = use_run_bit(dpu, tasklet, instruction->op, bit_number(a + b, RUN_BITS))});
        break;
    case OP_STOP:
        stop(tasklet, instruction);
        break;
    case OP_TIME:
    case OP_TIME_CFG:
        read_counter(dpu, tasklet, instruction, b);
        break;
    case OP_ADD_BOUNDED:
    case OP_SUB_BOUNDED:
        add_bounded(dpu, tasklet, instruction, a, b);
        break;
    case OP_NOP:
    case OP_TELL:
        tasklet->pc++;
        break;
    case OP_EXTENSION:
        extension(dpu, tasklet, instruction);
        break;
    case OP_FAULT:
        raise_fault(dpu, tasklet, b);
        break;
    case OP_HASH:
        pim_timed_fault(
            dpu, tasklet,
            "the instruction `hash` is not emulated: no open source defines its result");
        break;
    case OP_OUTSIDE:
        pim_timed_fault(dpu, tasklet, "it has jumped or run outside the program");
        break;
    default:
        pim_timed_fault(dpu, tasklet, "illegal instruction at number %u", tasklet->pc);
    }
}
