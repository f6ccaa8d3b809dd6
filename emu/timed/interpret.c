/* The pipeline: which tasklet issues when, and what the standard instructions do. */
#include "machine.h"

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

HOT uint8_t *locate(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t address, uint32_t bytes,
                    bool store)
{
    uint8_t *place = wram_at(dpu, address, bytes);
    return place != NULL && address % bytes == 0
               ? place
               : pim_timed_dereference(dpu, tasklet, address, bytes, store);
}

HOT uint32_t load(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t address, uint32_t bytes)
{
    uint32_t value = 0;
    const uint8_t *place = locate(dpu, tasklet, address, bytes, false);
    if (place != NULL) {
        memcpy(&value, place, bytes);
    }
    return value;
}

HOT void store(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t address, uint32_t bytes, uint32_t value)
{
    uint8_t *place = locate(dpu, tasklet, address, bytes, true);
    if (place != NULL) {
        memcpy(place, &value, bytes);
    }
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

/* Gives the number of the next instruction. */
HOT uint32_t execute(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *instruction)
{
    uint32_t next = tasklet->pc + 1;
    uint32_t immediate = instruction->immediate;
    uint32_t a = tasklet->reg[instruction->rs1];
    uint32_t rs2 = tasklet->reg[instruction->rs2];
    uint32_t b = rs2 + immediate;
    uint32_t result;
    /* clang-format off */
    switch (instruction->op) {
    case OP_CONSTANT: result = immediate; break;
    case OP_JAL:      result = PIM_ABI_IRAM_BASE + next * 4; next = immediate; break;
    case OP_JALR:     result = PIM_ABI_IRAM_BASE + next * 4; next = jump_target(dpu, tasklet, a + b); break;
    case OP_FENCE:    return next;
    case OP_BEQ:      return a == rs2 ? immediate : next;
    case OP_BNE:      return a != rs2 ? immediate : next;
    case OP_BLT:      return (int32_t)a < (int32_t)rs2 ? immediate : next;
    case OP_BGE:      return (int32_t)a >= (int32_t)rs2 ? immediate : next;
    case OP_BLTU:     return a < rs2 ? immediate : next;
    case OP_BGEU:     return a >= rs2 ? immediate : next;
    case OP_LB:       result = extend(load(dpu, tasklet, a + b, 1), 8); break;
    case OP_LH:       result = extend(load(dpu, tasklet, a + b, 2), 16); break;
    case OP_LW:       result = load(dpu, tasklet, a + b, 4); break;
    case OP_LBU:      result = load(dpu, tasklet, a + b, 1); break;
    case OP_LHU:      result = load(dpu, tasklet, a + b, 2); break;
    case OP_SB:       store(dpu, tasklet, a + immediate, 1, rs2); return next;
    case OP_SH:       store(dpu, tasklet, a + immediate, 2, rs2); return next;
    case OP_SW:       store(dpu, tasklet, a + immediate, 4, rs2); return next;
    case OP_ADD:      result = a + b; break;
    case OP_SUB:      result = a - b; break;
    case OP_SLT:      result = (int32_t)a < (int32_t)b; break;
    case OP_SLTU:     result = a < b; break;
    case OP_XOR:      result = a ^ b; break;
    case OP_OR:       result = a | b; break;
    case OP_AND:      result = a & b; break;
    case OP_SLL:      result = a << b % 32; break;
    case OP_SRL:      result = a >> b % 32; break;
    case OP_SRA:      result = ((a ^ SIGN_BIT) >> b % 32) - (SIGN_BIT >> b % 32); break;
    case OP_MUL:      result = (uint32_t)multiply(tasklet, a, b); break;
    case OP_MULH:     result = (uint32_t)(multiply(tasklet, widen(a, true), widen(b, true)) >> 32); break;
    case OP_MULHSU:   result = (uint32_t)(multiply(tasklet, widen(a, true), b) >> 32); break;
    case OP_MULHU:    result = (uint32_t)(multiply(tasklet, a, b) >> 32); break;
    case OP_DIV: case OP_DIVU: case OP_REM:
    case OP_REMU:     result = divide(dpu, tasklet, instruction->op, a, b); break;
    case OP_SH1ADD:   result = (a << 1) + b; break;
    case OP_SH2ADD:   result = (a << 2) + b; break;
    case OP_SH3ADD:   result = (a << 3) + b; break;
    case OP_ANDN:     result = a & ~b; break;
    case OP_ORN:      result = a | ~b; break;
    case OP_XNOR:     result = ~(a ^ b); break;
    case OP_MIN:      result = (int32_t)a < (int32_t)b ? a : b; break;
    case OP_MINU:     result = a < b ? a : b; break;
    case OP_MAX:      result = (int32_t)a > (int32_t)b ? a : b; break;
    case OP_MAXU:     result = a > b ? a : b; break;
    case OP_ROL:      result = a << b % 32 | a >> (0 - b) % 32; break;
    case OP_ROR:      result = a >> b % 32 | a << (0 - b) % 32; break;
    case OP_CLZ:      result = 32 - bit_length(a); break;
    case OP_CTZ:      result = bit_length(~a & (a - 1)); tasklet->extra_slots = 2; break;
    case OP_CPOP:     result = (uint32_t)__builtin_popcount(a); break;
    case OP_SEXT_B:   result = extend(a, 8); break;
    case OP_SEXT_H:   result = extend(a, 16); break;
    case OP_ZEXT_H:   result = a & UINT16_MAX; break;
    case OP_ORC_B:    result = or_combine_bytes(a); break;
    case OP_REV8:     result = __builtin_bswap32(a); break;
    case OP_CUSTOM:   return pim_timed_custom(dpu, tasklet, instruction);
    default:          pim_timed_fault(dpu, tasklet, "illegal instruction"); return tasklet->pc;
    }
    /* clang-format on */
    if (instruction->rd == REG_SP && result < tasklet->stack_floor) {
        pim_timed_fault(dpu, tasklet, "stack overflow: more than %u bytes (-DSTACK_SIZE_DEFAULT=)",
                        dpu->program->stack_bytes[tasklet->id]);
    }
    tasklet->reg[instruction->rd] = result;
    return next;
}

/* Takes out of its queue the tasklet that is ready first; NULL if both are empty. */
HOT tasklet_t *dequeue(pim_dpu_t *dpu)
{
    queue_t *queue = &dpu->running;
    queue_t *other = &dpu->in_dma;
    if (other->head != other->tail &&
        (queue->head == queue->tail || other->item[other->head % QUEUE_ROOM]->ready <=
                                           queue->item[queue->head % QUEUE_ROOM]->ready)) {
        queue = other;
    }
    return queue->head != queue->tail ? queue->item[queue->head++ % QUEUE_ROOM] : NULL;
}

void pim_timed_interpret(pim_dpu_t *dpu)
{
    const pim_instruction_t *code = dpu->program->code;
    uint64_t now = 0;
    for (tasklet_t *tasklet = dequeue(dpu); tasklet != NULL; tasklet = dequeue(dpu)) {
        now = tasklet->ready > now ? tasklet->ready : now + 1;
        if (now > dpu->stop_at) {
            pim_timed_fault(dpu, tasklet, "the cycle limit of %llu is reached",
                            (unsigned long long)dpu->stop_at);
            return;
        }
        dpu->counters.cycles = now;
        dpu->counters.issues++;
        *tasklet->account += now - tasklet->last_issue;
        tasklet->last_issue = now;
        tasklet->ready = now + REVOLVER_CYCLES;
        tasklet->activity = PIM_RUNNING;
        uint32_t pc = tasklet->pc;
        if (tasklet->extra_slots != 0) {
            tasklet->extra_slots--;
            pc--;
        } else {
            tasklet->pc = execute(dpu, tasklet, &code[pc]);
        }
        tasklet->account = &dpu->accounts[pc].cycles[tasklet->activity];
        if (tasklet->activity <= PIM_SPINNING) {
            enqueue(&dpu->running, tasklet);
        } else if (tasklet->activity == PIM_IN_DMA) {
            enqueue(&dpu->in_dma, tasklet);
        }
    }
}
