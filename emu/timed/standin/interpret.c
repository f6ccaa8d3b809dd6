/* What the standard instructions do and cost. */
#include "execute.h"
#include "routines.h"
#include "timed/pipeline.h"

#include <string.h>

/* A DPU has a comparison, a jump and a move for a minimum or a maximum, three instructions to count
 * trailing zeros, and a store and a load to reverse bytes. */
#define EXTREME_SLOTS 3u
#define TRAILING_ZEROS_SLOTS 3u
#define REVERSE_SLOTS 2u

/* A stall needs three registers of one parity, which happens one time in four by chance. */
#define NEAR_STALLS_A_STALL 4u

#define OVERFLOW_TEXT "stack overflow: more than %u bytes (-DSTACK_SIZE_DEFAULT=)"
#define SIGN_BIT 0x80000000u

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
    tasklet->extra_slots = product_slots((uint32_t)a, (uint32_t)b) - 1;
    return (uint64_t)a * (uint64_t)b;
}

static uint32_t divide(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t op, uint32_t a, uint32_t b)
{
    if (b == 0) {
        pim_timed_fault(dpu, tasklet, "division by zero");
        return 0;
    }
    bool is_signed = op == OP_DIV || op == OP_REM;
    bool gives_remainder = op == OP_REM || op == OP_REMU;
    int64_t dividend = widen(a, is_signed);
    int64_t divisor = widen(b, is_signed);
    tasklet->extra_slots = quotient_slots(magnitude(dividend), magnitude(divisor)) - 1 +
                           (is_signed ? SIGNED_SLOTS : 0) +
                           (dividend < 0 || divisor < 0 ? NEGATIVE_SLOTS : 0) +
                           (gives_remainder ? REMAINDER_SLOTS : 0);
    return (uint32_t)(gives_remainder ? dividend % divisor : dividend / divisor);
}

HOT uint32_t choose_between(tasklet_t *tasklet, bool takes_a, uint32_t a, uint32_t b)
{
    tasklet->extra_slots = EXTREME_SLOTS - 1;
    return takes_a ? a : b;
}

static uint32_t or_combine_bytes(uint32_t value)
{
    uint32_t result = 0;
    for (uint32_t mask = UINT8_MAX; mask != 0; mask <<= 8) {
        result |= (value & mask) != 0 ? mask : 0;
    }
    return result;
}

/* A load and a store handle only an aligned place in WRAM, and give false for any other. */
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

static uint32_t jump_target(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t address)
{
    uint32_t offset = (address & ~1u) - PIM_ABI_IRAM_BASE;
    if (offset % 4 != 0 || offset / 4 >= dpu->program->instructions) {
        pim_timed_fault(dpu, tasklet, "jump to 0x%x, outside the program", address);
        return tasklet->pc;
    }
    return offset / 4;
}

/* Macros, so that each instruction fetches only the operands that it has. */
#define IMMEDIATE (instruction->immediate)
#define RS2 (tasklet->reg[instruction->rs2])
#define B (RS2 + IMMEDIATE)
#define CARRY (tasklet->reg[REG_CARRY])
#define LOW_DIFFERENCE (tasklet->reg[REG_LOW_DIFFERENCE])
#define NEXT (tasklet->pc + 1)

/* Executes an instruction. If it needs execute_slowly, this does nothing and gives false. */
HOT bool operate(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *instruction)
{
    uint32_t a = tasklet->reg[instruction->rs1];
    uint32_t result;
    /* clang-format off */
    switch (instruction->op) {
    case OP_CONSTANT: result = IMMEDIATE; break;
    case OP_JAL:      result = PIM_ABI_IRAM_BASE + NEXT * 4; tasklet->pc = IMMEDIATE - 1; break;
    case OP_JALR:     result = PIM_ABI_IRAM_BASE + NEXT * 4; tasklet->pc = jump_target(dpu, tasklet, a + IMMEDIATE) - 1; break;
    case OP_LOAD64: case OP_LOOSE_LOAD64: case OP_STORE64:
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
    case OP_MIN:      result = choose_between(tasklet, (int32_t)a < (int32_t)B, a, B); break;
    case OP_MINU:     result = choose_between(tasklet, a < B, a, B); break;
    case OP_MAX:      result = choose_between(tasklet, (int32_t)a > (int32_t)B, a, B); break;
    case OP_MAXU:     result = choose_between(tasklet, a > B, a, B); break;
    case OP_ROL:      result = a << B % 32 | a >> (0 - B) % 32; break;
    case OP_ROR:      result = a >> B % 32 | a << (0 - B) % 32; break;
    case OP_CLZ:      result = 32 - bit_length(a); break;
    case OP_CTZ:      result = bit_length(~a & (a - 1)); tasklet->extra_slots = TRAILING_ZEROS_SLOTS - 1; break;
    case OP_CPOP:     result = (uint32_t)__builtin_popcount(a); break;
    case OP_SEXT_B:   result = extend(a, 8); break;
    case OP_SEXT_H:   result = extend(a, 16); break;
    case OP_ZEXT_H:   result = a & UINT16_MAX; break;
    case OP_ORC_B:    result = or_combine_bytes(a); break;
    case OP_REV8:     result = __builtin_bswap32(a); tasklet->extra_slots = REVERSE_SLOTS - 1; break;
    case OP_ADD_LOW:  result = a + RS2; CARRY = result < a; break;
    case OP_ADD_HIGH: result = a + RS2 + CARRY; break;
    case OP_SUB_LOW:  result = LOW_DIFFERENCE = a - RS2; CARRY = a < RS2; break;
    case OP_SUB_HIGH: result = a - RS2 - CARRY; break;
    case OP_EQUAL64:  result = a == RS2 && LOW_DIFFERENCE == 0; tasklet->extra_slots = LOW_DIFFERENCE == 0; break;
    case OP_LESS64:   result = widen(a, true) < widen(RS2, true) + CARRY; break;
    case OP_BELOW64:  result = a < (uint64_t)RS2 + CARRY; break;
    case OP_MUL_BYTES:  result = a * RS2; break;
    case OP_MUL_HALVES: result = a * RS2; tasklet->extra_slots = short_product_slots(a, RS2) - 1; break;
    case OP_ID:       result = tasklet->id; break;
    case OP_CUSTOM:
    case OP_ILLEGAL:  return false;
    default:          __builtin_unreachable();
    }
    /* clang-format on */
    tasklet->reg[instruction->rd] = result;
    tasklet->pc++;
    return true;
}

/* RISC-V's frames are a little larger than a DPU's, so under a host program a stack may grow into
 * its slack. */
static void overflow_stack(pim_dpu_t *dpu, tasklet_t *tasklet)
{
    uint32_t bytes = dpu->program->stack_bytes[tasklet->id];
    uint32_t excess = tasklet->stack_limit - tasklet->reg[REG_SP];
    if (!dpu->as_hardware || excess > dpu->program->stack_slack) {
        pim_timed_fault(dpu, tasklet, OVERFLOW_TEXT, bytes);
    } else {
        pim_timed_warn(dpu, tasklet, tasklet->pc,
                       OVERFLOW_TEXT "; the stand-in has room to go on, and a DPU's frames may fit",
                       bytes);
    }
}

/* Looks for a stack overflow or a misaligned pair, after an instruction that is no jump. */
static __attribute__((noinline)) void check(pim_dpu_t *dpu, tasklet_t *tasklet,
                                            const pim_instruction_t *instruction)
{
    uint32_t address = tasklet->reg[instruction->rs1] + instruction->immediate;
    tasklet->pc--;
    if ((instruction->marks & MARK_MOVES_STACK) != 0 &&
        tasklet->reg[REG_SP] < tasklet->stack_limit) {
        overflow_stack(dpu, tasklet);
    }
    if ((instruction->marks & MARK_LOW_WORD) != 0 && instruction->rd != instruction->rs1 &&
        address % 8 != 0) {
        pim_timed_warn(dpu, tasklet, tasklet->pc,
                       "8 bytes of WRAM are accessed at an address that is no multiple of 8; "
                       "hardware faults");
    }
    tasklet->pc++;
}

/* Does what the marks of an executed instruction ask for. Gives whether the next instruction runs
 * in the same slot. */
HOT bool follow_marks(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *instruction)
{
    uint32_t marks = instruction->marks;
    if (marks == MARK_FREE) {
        return true;
    }
    if ((marks & (MARK_MOVES_STACK | MARK_LOW_WORD)) != 0) {
        check(dpu, tasklet, instruction);
    }
    if ((marks & MARK_LONG) != 0) {
        tasklet->extra_slots = instruction->extra_slots;
    }
    if ((marks & MARK_MAY_STALL) != 0 &&
        ++tasklet->reg[REG_NEAR_STALLS] % NEAR_STALLS_A_STALL == 0) {
        tasklet->extra_slots++;
        dpu->stalls++;
    }
    return (marks & MARK_FREE) != 0;
}

/* Runs the rest of a slot whose first instruction has marks. Keeping this out of `execute` lets the
 * host's compiler make the usual case faster. */
static __attribute__((noinline)) bool finish_slot(pim_dpu_t *dpu, tasklet_t *tasklet,
                                                  const pim_instruction_t *instruction)
{
    while (follow_marks(dpu, tasklet, instruction)) {
        if (!operate(dpu, tasklet, ++instruction)) {
            return false;
        }
        if (instruction->marks == 0) {
            break;
        }
    }
    return true;
}

HOT bool execute(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *code)
{
    const pim_instruction_t *instruction = &code[tasklet->pc];
    return operate(dpu, tasklet, instruction) &&
           (instruction->marks == 0 || finish_slot(dpu, tasklet, instruction));
}

/* As `execute`, with the hook before each instruction of the slot. */
HOT bool execute_hooked(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *code)
{
    for (const pim_instruction_t *instruction = &code[tasklet->pc];; instruction++) {
        dpu->hooks->standin_instruction(dpu, tasklet);
        if (!operate(dpu, tasklet, instruction)) {
            return false;
        }
        if (instruction->marks == 0 || !follow_marks(dpu, tasklet, instruction)) {
            return true;
        }
    }
}

static void execute_slowly(pim_dpu_t *dpu, tasklet_t *tasklet)
{
    const pim_instruction_t *instruction = &dpu->program->code[tasklet->pc];
    if (instruction->op == OP_CUSTOM) {
        tasklet->pc = pim_standin_custom(dpu, tasklet, instruction);
    } else if (instruction->op == OP_ILLEGAL) {
        pim_timed_fault(dpu, tasklet, "illegal instruction");
    } else {
        pim_standin_access_mram(dpu, tasklet);
    }
}

static __attribute__((noinline)) bool round_of_standin(pim_dpu_t *dpu)
{
    return go_round(dpu, execute);
}

static __attribute__((noinline)) bool hooked_round_of_standin(pim_dpu_t *dpu)
{
    return go_round(dpu, execute_hooked);
}

void pim_standin_run(pim_dpu_t *dpu)
{
    const pim_program_t *program = dpu->program;
    uint32_t floor = PIM_ABI_WRAM_BASE + program->variable_bytes;
    uint32_t locals = pim_program_setting(program, "__pim_locals");
    uint32_t local_bytes = pim_program_setting(program, "__pim_local_bytes");
    for (uint32_t id = 0; id < program->tasklets; id++) {
        tasklet_t *tasklet = &dpu->tasklets[id];
        floor += program->stack_slack;
        tasklet->stack_limit = floor;
        floor += program->stack_bytes[id];
        tasklet->reg[REG_SP] = floor;
        tasklet->reg[REG_TP] = locals + id * local_bytes;
        pim_timed_start(dpu, tasklet);
    }
    dpu->wram_bytes = program->model->wram_bytes + program->tasklets * program->stack_slack;
    run_pipeline(dpu, dpu->hooks != NULL ? hooked_round_of_standin : round_of_standin,
                 execute_slowly);
}
