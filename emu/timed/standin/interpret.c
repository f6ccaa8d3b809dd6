/* The pipeline: which tasklet issues when, and what the standard instructions do. */
#include "timed/machine.h"

#include <string.h>

/* A DPU calls routines for these: so many slots, and one more a bit. */
#define MULTIPLY_SLOTS 6u
#define DIVIDE_SLOTS 8u
#define SIGN_BIT 0x80000000u
#define HOT static inline __attribute__((always_inline))

static uint32_t bit_length(uint32_t value)
{
    return value != 0 ? 32 - (uint32_t)__builtin_clz(value) : 0;
}

static int64_t widen(uint32_t value, bool is_signed)
{
    return is_signed ? (int64_t)(int32_t)value : (int64_t)value;
}

static uint32_t magnitude(int64_t value)
{
    return (uint32_t)(value < 0 ? -value : value);
}

static uint64_t multiply(tasklet_t *tasklet, int64_t a, int64_t b)
{
    uint32_t smaller = (uint32_t)a < (uint32_t)b ? (uint32_t)a : (uint32_t)b;
    tasklet->extra_slots = MULTIPLY_SLOTS + bit_length(smaller) - 1;
    return (uint64_t)a * (uint64_t)b;
}

static uint32_t divide(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t op, uint32_t a, uint32_t b)
{
    if (b == 0) {
        pim_timed_fault(dpu, tasklet, "division by zero");
        return 0;
    }
    bool is_signed = op == OP_DIV || op == OP_REM;
    int64_t quotient = widen(a, is_signed) / widen(b, is_signed);
    tasklet->extra_slots = DIVIDE_SLOTS + bit_length(magnitude(quotient)) - 1;
    return op == OP_DIV || op == OP_DIVU ? (uint32_t)quotient : a - (uint32_t)quotient * b;
}

static uint32_t or_combine_bytes(uint32_t value)
{
    uint32_t result = 0;
    for (uint32_t mask = UINT8_MAX; mask != 0; mask <<= 8) {
        result |= (value & mask) != 0 ? mask : 0;
    }
    return result;
}

static uint32_t extend(uint32_t value, uint32_t bits)
{
    uint32_t sign = 1u << (bits - 1);
    return ((value & (2 * sign - 1)) ^ sign) - sign;
}

/* These two are for an aligned place in WRAM, and give false for any other. */
HOT bool load(const pim_dpu_t *dpu, uint32_t address, uint32_t bytes, uint32_t *value)
{
    uint32_t offset = address - PIM_ABI_WRAM_BASE;
    if (offset >= dpu->wram_bytes || offset % bytes != 0) {
        return false;
    }
    *value = 0;
    memcpy(value, dpu->wram + offset, bytes);
    return true;
}

HOT bool store(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t address, uint32_t bytes, uint32_t value)
{
    uint32_t offset = address - PIM_ABI_WRAM_BASE;
    if (offset >= dpu->wram_bytes || offset % bytes != 0) {
        return false;
    }
    memcpy(dpu->wram + offset, &value, bytes);
    tasklet->pc++;
    return true;
}

HOT void write_register(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t number, uint32_t value)
{
    if (number == REG_SP && value < tasklet->stack_floor) {
        pim_timed_fault(dpu, tasklet, "stack overflow: more than %u bytes (-DSTACK_SIZE_DEFAULT=)",
                        dpu->program->stack_bytes[tasklet->id]);
    }
    tasklet->reg[number] = value;
}

static uint32_t jump_target(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t address)
{
    uint32_t offset = (address & ~1u) - PIM_ABI_IRAM_BASE;
    if (offset % 4 != 0 || offset / 4 >= dpu->program->instructions) {
        pim_timed_fault(dpu, tasklet, "jump to 0x%x, outside the program", address);
        return tasklet->pc;
    }
    return offset / 4;
}

/* Whether a spinning tasklet fails again, and is not due to look for a deadlock. */
HOT bool spins_on(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    if (*tasklet->awaited == 0 || (dpu->failed_acquires + 1) % ACQUIRES_A_DEADLOCK_TEST == 0) {
        return false;
    }
    dpu->failed_acquires++;
    return true;
}

/* Macros, so that each instruction fetches only the operands that it has. */
#define IMMEDIATE (instruction->immediate)
#define RS2 (tasklet->reg[instruction->rs2])
#define B (RS2 + IMMEDIATE)
#define NEXT (tasklet->pc + 1)

/* Executes an instruction after which the tasklet goes to the back of the running queue. For any
 * other it gives false, having done nothing. */
HOT bool execute(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *instruction)
{
    uint32_t a = tasklet->reg[instruction->rs1];
    uint32_t result;
    /* clang-format off */
    switch (instruction->op) {
    case OP_CONSTANT: result = IMMEDIATE; break;
    case OP_JAL:      result = PIM_ABI_IRAM_BASE + NEXT * 4; tasklet->pc = IMMEDIATE - 1; break;
    case OP_JALR:     result = PIM_ABI_IRAM_BASE + NEXT * 4; tasklet->pc = jump_target(dpu, tasklet, a + IMMEDIATE) - 1; break;
    case OP_FENCE:    tasklet->pc++; return true;
    case OP_BEQ:      tasklet->pc = a == RS2 ? IMMEDIATE : NEXT; return true;
    case OP_BNE:      tasklet->pc = a != RS2 ? IMMEDIATE : NEXT; return true;
    case OP_BLT:      tasklet->pc = (int32_t)a < (int32_t)RS2 ? IMMEDIATE : NEXT; return true;
    case OP_BGE:      tasklet->pc = (int32_t)a >= (int32_t)RS2 ? IMMEDIATE : NEXT; return true;
    case OP_BLTU:     tasklet->pc = a < RS2 ? IMMEDIATE : NEXT; return true;
    case OP_BGEU:     tasklet->pc = a >= RS2 ? IMMEDIATE : NEXT; return true;
    case OP_LB:       if (!load(dpu, a + IMMEDIATE, 1, &result)) { return false; } result = extend(result, 8); break;
    case OP_LH:       if (!load(dpu, a + IMMEDIATE, 2, &result)) { return false; } result = extend(result, 16); break;
    case OP_LW:       if (!load(dpu, a + IMMEDIATE, 4, &result)) { return false; } break;
    case OP_LBU:      if (!load(dpu, a + IMMEDIATE, 1, &result)) { return false; } break;
    case OP_LHU:      if (!load(dpu, a + IMMEDIATE, 2, &result)) { return false; } break;
    case OP_SB:       return store(dpu, tasklet, a + IMMEDIATE, 1, RS2);
    case OP_SH:       return store(dpu, tasklet, a + IMMEDIATE, 2, RS2);
    case OP_SW:       return store(dpu, tasklet, a + IMMEDIATE, 4, RS2);
    case OP_ADD:      result = a + B; break;
    case OP_SUB:      result = a - B; break;
    case OP_SLT:      result = (int32_t)a < (int32_t)B; break;
    case OP_SLTU:     result = a < B; break;
    case OP_XOR:      result = a ^ B; break;
    case OP_OR:       result = a | B; break;
    case OP_AND:      result = a & B; break;
    case OP_SLL:      result = a << B % 32; break;
    case OP_SRL:      result = a >> B % 32; break;
    case OP_SRA:      result = ((a ^ SIGN_BIT) >> B % 32) - (SIGN_BIT >> B % 32); break;
    case OP_MUL:      result = (uint32_t)multiply(tasklet, a, B); break;
    case OP_MULH:     result = (uint32_t)(multiply(tasklet, widen(a, true), widen(B, true)) >> 32); break;
    case OP_MULHSU:   result = (uint32_t)(multiply(tasklet, widen(a, true), B) >> 32); break;
    case OP_MULHU:    result = (uint32_t)(multiply(tasklet, a, B) >> 32); break;
    case OP_DIV: case OP_DIVU: case OP_REM:
    case OP_REMU:     result = divide(dpu, tasklet, instruction->op, a, B); break;
    case OP_SH1ADD:   result = (a << 1) + B; break;
    case OP_SH2ADD:   result = (a << 2) + B; break;
    case OP_SH3ADD:   result = (a << 3) + B; break;
    case OP_ANDN:     result = a & ~B; break;
    case OP_ORN:      result = a | ~B; break;
    case OP_XNOR:     result = ~(a ^ B); break;
    case OP_MIN:      result = (int32_t)a < (int32_t)B ? a : B; break;
    case OP_MINU:     result = a < B ? a : B; break;
    case OP_MAX:      result = (int32_t)a > (int32_t)B ? a : B; break;
    case OP_MAXU:     result = a > B ? a : B; break;
    case OP_ROL:      result = a << B % 32 | a >> (0 - B) % 32; break;
    case OP_ROR:      result = a >> B % 32 | a << (0 - B) % 32; break;
    case OP_CLZ:      result = 32 - bit_length(a); break;
    case OP_CTZ:      result = bit_length(~a & (a - 1)); tasklet->extra_slots = 2; break;
    case OP_CPOP:     result = (uint32_t)__builtin_popcount(a); break;
    case OP_SEXT_B:   result = extend(a, 8); break;
    case OP_SEXT_H:   result = extend(a, 16); break;
    case OP_ZEXT_H:   result = a & UINT16_MAX; break;
    case OP_ORC_B:    result = or_combine_bytes(a); break;
    case OP_REV8:     result = __builtin_bswap32(a); break;
    case OP_CUSTOM:
    case OP_ILLEGAL:  return false;
    default:          __builtin_unreachable();
    }
    /* clang-format on */
    write_register(dpu, tasklet, instruction->rd, result);
    tasklet->pc++;
    return true;
}

/* A load or store that is no aligned one in WRAM. */
static void access_mram(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *instruction)
{
    uint32_t op = instruction->op;
    uint32_t bytes = op == OP_LW || op == OP_SW                   ? 4
                     : op == OP_LH || op == OP_LHU || op == OP_SH ? 2
                                                                  : 1;
    uint8_t *place = pim_timed_dereference(
        dpu, tasklet, tasklet->reg[instruction->rs1] + instruction->immediate, bytes, op >= OP_SB);
    if (place != NULL && op >= OP_SB) {
        memcpy(place, &tasklet->reg[instruction->rs2], bytes);
    } else if (place != NULL) {
        uint32_t value = 0;
        memcpy(&value, place, bytes);
        write_register(dpu, tasklet, instruction->rd,
                       op <= OP_LH ? extend(value, 8 * bytes) : value);
    }
    tasklet->pc++;
}

static tasklet_t *dequeue(queue_t *queue)
{
    tasklet_t *first = (*queue)->next;
    (*queue)->next = first->next;
    *queue = first != *queue ? *queue : NULL;
    return first;
}

/* What `execute` leaves, for the first of the running queue. Moves it to where it then belongs. */
static __attribute__((noinline)) void execute_slowly(pim_dpu_t *dpu)
{
    tasklet_t *tasklet = dequeue(&dpu->running);
    const pim_instruction_t *instruction = &dpu->program->code[tasklet->pc];
    uint32_t pc = tasklet->pc;
    tasklet->activity = PIM_RUNNING;
    if (instruction->op == OP_CUSTOM) {
        tasklet->pc = pim_timed_custom(dpu, tasklet, instruction);
    } else if (instruction->op == OP_ILLEGAL) {
        pim_timed_fault(dpu, tasklet, "illegal instruction");
    } else {
        access_mram(dpu, tasklet, instruction);
    }
    tasklet->account = &dpu->accounts[pc].cycles[tasklet->activity];
    if (tasklet->activity != PIM_ASLEEP) {
        enqueue(tasklet->activity == PIM_IN_DMA ? &dpu->in_dma : &dpu->running, tasklet);
    }
}

/* Puts the tasklet that is ready first at the front of the running queue. False if there is none.
 */
static bool choose(pim_dpu_t *dpu)
{
    queue_t last = dpu->running;
    if (dpu->in_dma != NULL && (last == NULL || dpu->in_dma->next->ready <= last->next->ready)) {
        enqueue(&dpu->running, dequeue(&dpu->in_dma));
        dpu->running->activity = PIM_RUNNING;
        dpu->running = last != NULL ? last : dpu->running;
    }
    return dpu->running != NULL;
}

/* Goes round the running queue until a tasklet's DMA ends, the DPU stops, or an instruction needs
 * execute_slowly, for which it gives true. */
static __attribute__((noinline)) bool go_round(pim_dpu_t *dpu)
{
    const pim_instruction_t *code = dpu->program->code;
    pim_account_t *accounts = dpu->accounts;
    uint64_t dma_ready = dpu->in_dma != NULL ? dpu->in_dma->next->ready : UINT64_MAX;
    uint64_t now = dpu->counters.cycles;
    uint64_t issues = dpu->counters.issues;
    tasklet_t *last = dpu->running;
    bool slow = false;
    do {
        tasklet_t *tasklet = last->next;
        uint64_t cycle = tasklet->ready > now ? tasklet->ready : now + 1;
        if (cycle > dpu->stop_at) {
            pim_timed_fault(dpu, tasklet, "the cycle limit of %llu is reached",
                            (unsigned long long)dpu->stop_at);
            break;
        }
        now = cycle;
        issues++;
        *tasklet->account += now - tasklet->last_issue;
        tasklet->last_issue = now;
        tasklet->ready = now + REVOLVER_CYCLES;
        if ((tasklet->extra_slots | tasklet->activity) == PIM_RUNNING) {
            tasklet->account = accounts[tasklet->pc].cycles;
            slow = !execute(dpu, tasklet, &code[tasklet->pc]);
        } else if (tasklet->extra_slots != 0) {
            tasklet->extra_slots--;
            tasklet->account = accounts[tasklet->pc - 1].cycles;
        } else {
            slow = !spins_on(dpu, tasklet);
        }
        if (slow) {
            break;
        }
        last = tasklet;
    } while (last->next->ready < dma_ready);
    dpu->running = last;
    dpu->counters.cycles = now;
    dpu->counters.issues = issues;
    return slow;
}

void pim_timed_interpret(pim_dpu_t *dpu)
{
    while (dpu->stop_at != 0 && choose(dpu)) {
        if (go_round(dpu)) {
            execute_slowly(dpu);
        }
    }
}
