/* The inner loop: arithmetic, jumps, and plain loads and stores. */
#include "result.h"

#include <string.h>

HOT uint32_t leading_zeros(uint32_t value)
{
    return value != 0 ? (uint32_t)__builtin_clz(value) : 32;
}

HOT uint32_t sign_fill(uint32_t value)
{
    return is_negative(value) ? UINT32_MAX : 0;
}

HOT uint32_t rotate_left(uint32_t value, uint32_t count)
{
    return value << count % 32 | value >> (0 - count) % 32;
}

/* The bits that a shift pushes out, as the other half of a 64-bit shift needs them. */
HOT uint32_t out_at_top(uint32_t value, uint32_t count)
{
    return (uint32_t)((uint64_t)value << count % 32 >> 32);
}

HOT uint32_t out_at_bottom(uint32_t value, uint32_t count)
{
    return (uint32_t)((uint64_t)value << 32 >> count % 32);
}

static uint32_t equal_bytes(uint32_t a, uint32_t b)
{
    uint32_t marks = 0;
    for (uint32_t low = 0; low < 32; low += 8) {
        marks |= (uint32_t)((uint8_t)((a ^ b) >> low) == 0) << low;
    }
    return marks;
}

HOT result_t add(tasklet_t *tasklet, uint32_t p, uint32_t q, uint32_t carry)
{
    uint64_t sum = (uint64_t)p + q + carry;
    tasklet->reg[REG_CARRY] = (uint32_t)(sum >> 32);
    return (result_t){(uint32_t)sum, p, q};
}

/* One bit of a multiplication: the pair holds what is left of the multiplier, and the sum. */
HOT void multiply_step(tasklet_t *tasklet, const dpu_instruction_t *instruction, uint32_t addend)
{
    uint32_t multiplier = tasklet->reg[instruction->rb - 1];
    (void)branch(tasklet, instruction, (result_t){.x = multiplier >> 1});
    if (multiplier % 2 != 0) {
        tasklet->reg[instruction->rc] = tasklet->reg[instruction->rb] + addend;
    }
    tasklet->reg[instruction->rc - 1] = tasklet->reg[REG_LAST_RESULT] = multiplier >> 1;
}

/* One bit of a division: the pair holds the quotient so far, and the remainder. */
HOT void divide_step(tasklet_t *tasklet, const dpu_instruction_t *instruction, uint32_t divisor)
{
    uint32_t remainder = tasklet->reg[instruction->rb];
    uint32_t quotient = tasklet->reg[instruction->rb - 1] << 1 | (remainder >= divisor);
    (void)branch(tasklet, instruction, (result_t){.x = quotient});
    if (remainder >= divisor) {
        tasklet->reg[instruction->rc] = remainder - divisor;
    }
    tasklet->reg[instruction->rc - 1] = quotient;
}

HOT void write_pair(tasklet_t *tasklet, const dpu_instruction_t *instruction, uint32_t high,
                    uint32_t low)
{
    tasklet->reg[instruction->rc - 1] = high;
    tasklet->reg[instruction->rc] = low;
    tasklet->pc = (instruction->ending & JUMPS) != 0 ? instruction->target : tasklet->pc + 1;
}

/* These instructions set the zero flag from the shifted operand, and not from the sum. */
HOT void add_shifted(tasklet_t *tasklet, const dpu_instruction_t *instruction, uint32_t sum,
                     uint32_t shifted)
{
    if ((instruction->ending & JUMPS) != 0) {
        (void)branch(tasklet, instruction, (result_t){.x = sum});
    } else {
        tasklet->pc++;
    }
    tasklet->reg[REG_LAST_RESULT] = shifted;
    write_result(tasklet, instruction, sum);
}

HOT void call(const pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction,
              uint32_t target)
{
    uint32_t room = dpu->program->code_room;
    target &= INSTRUCTION_NUMBER_MASK;
    tasklet->reg[instruction->rc] = tasklet->pc + 1;
    tasklet->pc = target < room ? target : room;
}

HOT bool is_plain(const pim_dpu_t *dpu, const dpu_instruction_t *instruction, uint32_t address,
                  uint32_t bytes)
{
    return address < dpu->wram_bytes && (address % bytes | instruction->access) == 0;
}

HOT bool load(const pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction,
              uint32_t address, uint32_t bytes, bool has_sign)
{
    if (!is_plain(dpu, instruction, address, bytes)) {
        return false;
    }
    uint64_t value = 0;
    memcpy(&value, dpu->wram + address, bytes);
    uint64_t sign = has_sign ? 1ull << (8 * bytes - 1) : 0;
    if (bytes == 8) {
        write_pair(tasklet, instruction, (uint32_t)(value >> 32), (uint32_t)value);
    } else {
        write_result(tasklet, instruction, (uint32_t)((value ^ sign) - sign));
        tasklet->pc++;
    }
    return true;
}

HOT bool store(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction,
               uint32_t address, uint32_t bytes)
{
    if (!is_plain(dpu, instruction, address, bytes)) {
        return false;
    }
    uint64_t value = stored_value(tasklet, instruction, bytes);
    memcpy(dpu->wram + address, &value, bytes);
    tasklet->pc++;
    return true;
}

/* Macros, so that each instruction fetches only the operands that it has. */
#define B (tasklet->reg[instruction->rb] + instruction->immediate)
#define ADDRESS (a + instruction->immediate)
#define CARRY (tasklet->reg[REG_CARRY])
#define SHIFT (instruction->shift)
#define HIGH (tasklet->reg[instruction->rb - 1])
#define LOW (tasklet->reg[instruction->rb])
#define A_BYTE (a >> SHIFT / 2 * 8)
#define B_BYTE (B >> SHIFT % 2 * 8)
#define OF(value)                                                                                  \
    r = (result_t){(uint32_t)(value), a, B};                                                       \
    break

HOT bool operate(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction)
{
    uint32_t a = tasklet->reg[instruction->ra];
    result_t r;
    /* clang-format off */
    switch (instruction->op) {
    case OP_OPEN_FRAME: if (a + B > tasklet->stack_limit) { return false; } r = add(tasklet, a, B, 0); break;
    case OP_ADD:        r = add(tasklet, a, B, 0); break;
    case OP_ADDC:       r = add(tasklet, a, B, CARRY); break;
    case OP_SUB:        r = add(tasklet, a, ~B, 1); break;
    case OP_SUBC:       r = add(tasklet, a, ~B, CARRY); break;
    case OP_RSUB:       r = add(tasklet, B, ~a, 1); break;
    case OP_RSUBC:      r = add(tasklet, B, ~a, CARRY); break;
    case OP_AND:        OF(a & B);
    case OP_ANDN:       OF(~a & B);
    case OP_NAND:       OF(~(a & B));
    case OP_OR:         OF(a | B);
    case OP_ORN:        OF(~a | B);
    case OP_NOR:        OF(~(a | B));
    case OP_XOR:        OF(a ^ B);
    case OP_NXOR:       OF(~(a ^ B));
    case OP_LSL:        OF(a << B % 32);
    case OP_LSL1:       OF(~(~a << B % 32));
    case OP_LSLX:       OF(out_at_top(a, B));
    case OP_LSL1X:      OF(~out_at_top(~a, B));
    case OP_LSR:        OF(a >> B % 32);
    case OP_LSR1:       OF(~(~a >> B % 32));
    case OP_LSRX:       OF(out_at_bottom(a, B));
    case OP_LSR1X:      OF(~out_at_bottom(~a, B));
    case OP_ASR:        OF((a ^ sign_fill(a)) >> B % 32 ^ sign_fill(a));
    case OP_ROL:        OF(rotate_left(a, B));
    case OP_ROR:        OF(rotate_left(a, 0 - B));
    case OP_CAO:        OF(__builtin_popcount(a));
    case OP_CLO:        OF(leading_zeros(~a));
    case OP_CLS:        OF(leading_zeros(a ^ sign_fill(a)));
    case OP_CLZ:        OF(leading_zeros(a));
    case OP_EXTUB:      OF((uint8_t)a);
    case OP_EXTSB:      OF((int8_t)a);
    case OP_EXTUH:      OF((uint16_t)a);
    case OP_EXTSH:      OF((int16_t)a);
    case OP_SATS:       OF(SIGN_BIT ^ sign_fill(a));
    case OP_CMPB4:      OF(equal_bytes(a, B));
    case OP_MUL_UU:     OF((uint8_t)A_BYTE * (uint8_t)B_BYTE);
    case OP_MUL_SS:     OF((int8_t)A_BYTE * (int8_t)B_BYTE);
    case OP_MUL_SU:     OF((int8_t)A_BYTE * (uint8_t)B_BYTE);
    case OP_LSL_ADD:    add_shifted(tasklet, instruction, B + (a << SHIFT), a << SHIFT); return true;
    case OP_LSL_SUB:    add_shifted(tasklet, instruction, B - (a << SHIFT), a << SHIFT); return true;
    case OP_LSR_ADD:    add_shifted(tasklet, instruction, B + (a >> SHIFT), a >> SHIFT); return true;
    case OP_ROL_ADD:    add_shifted(tasklet, instruction, B + rotate_left(a, SHIFT), a); return true;
    case OP_MUL_STEP:   multiply_step(tasklet, instruction, a << SHIFT); return true;
    case OP_DIV_STEP:   divide_step(tasklet, instruction, a << SHIFT); return true;
    case OP_MOVD:       write_pair(tasklet, instruction, HIGH, LOW); return true;
    case OP_SWAPD:      write_pair(tasklet, instruction, LOW, HIGH); return true;
    case OP_CALL:       call(dpu, tasklet, instruction, a + B); return true;
    case OP_LBU:        return load(dpu, tasklet, instruction, ADDRESS, 1, false);
    case OP_LBS:        return load(dpu, tasklet, instruction, ADDRESS, 1, true);
    case OP_LHU:        return load(dpu, tasklet, instruction, ADDRESS, 2, false);
    case OP_LHS:        return load(dpu, tasklet, instruction, ADDRESS, 2, true);
    case OP_LW:         return load(dpu, tasklet, instruction, ADDRESS, 4, false);
    case OP_LD:         return load(dpu, tasklet, instruction, ADDRESS, 8, false);
    case OP_SB:         return store(dpu, tasklet, instruction, ADDRESS, 1);
    case OP_SH:         return store(dpu, tasklet, instruction, ADDRESS, 2);
    case OP_SW:         return store(dpu, tasklet, instruction, ADDRESS, 4);
    case OP_SD:
    case OP_SD_LITERAL: return store(dpu, tasklet, instruction, ADDRESS, 8);
    default:            return false;
    }
    /* clang-format on */
    finish(tasklet, instruction, r);
    return true;
}

static __attribute__((noinline)) bool execute_generally(pim_dpu_t *dpu, tasklet_t *tasklet,
                                                        const dpu_instruction_t *instruction)
{
    return operate(dpu, tasklet, instruction);
}

/* Executes an instruction whose operation, ending and condition are given as constants, so that the
 * host's compiler keeps only the lines of `operate` that apply. */
HOT bool execute_as(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction,
                    uint8_t op, uint8_t ending, uint8_t condition)
{
    dpu_instruction_t known = *instruction;
    known.op = op;
    known.ending = ending;
    known.condition = condition;
    known.access = 0;
    return operate(dpu, tasklet, &known);
}

#define TAKE_PATH(op, ending, condition)                                                           \
    case PATH(op, condition):                                                                      \
        return execute_as(dpu, tasklet, instruction, OP_##op, ending, COND_##condition);

HOT bool execute(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *code)
{
    const dpu_instruction_t *instruction = &code[tasklet->pc];
    if (instruction->clashes != 0 &&
        (code[tasklet->reg[REG_LAST_PC]].writes & instruction->clashes) != 0) {
        tasklet->extra_slots = 1;
        dpu->stalls++;
    }
    tasklet->reg[REG_LAST_PC] = tasklet->pc;
    switch (instruction->path) {
        SHAPES(TAKE_PATH)
    case PATH_GENERAL:
        return execute_generally(dpu, tasklet, instruction);
    default:
        __builtin_unreachable();
    }
}

/* Stacks lie side by side, and hardware does not guard them. */
static void overflow_stack(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction)
{
    if (pim_timed_lapse(dpu, tasklet, "it grew into what follows it",
                        "stack overflow: more than %u bytes (-DSTACK_SIZE_DEFAULT=)",
                        dpu->program->stack_bytes[tasklet->id])) {
        finish(tasklet, instruction, add(tasklet, tasklet->reg[REG_SP], instruction->immediate, 0));
    }
}

static void execute_slowly(pim_dpu_t *dpu, tasklet_t *tasklet)
{
    const dpu_instruction_t *instruction = &dpu->code[tasklet->pc];
    uint32_t op = instruction->op;
    if (op >= OP_LBU && op <= OP_SD_LITERAL) {
        pim_upmem_access(dpu, tasklet, instruction);
    } else if (op == OP_LDMA || op == OP_SDMA || op == OP_LDMAI) {
        pim_upmem_dma(dpu, tasklet, instruction);
    } else if (op == OP_OPEN_FRAME) {
        overflow_stack(dpu, tasklet, instruction);
    } else {
        pim_upmem_control(dpu, tasklet, instruction);
    }
}

static __attribute__((noinline)) bool round_of_upmem(pim_dpu_t *dpu)
{
    return go_round(dpu, execute);
}

HOT bool execute_hooked(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *code)
{
    dpu->hooks->upmem_instruction(dpu, tasklet);
    return execute(dpu, tasklet, code);
}

static __attribute__((noinline)) bool hooked_round_of_upmem(pim_dpu_t *dpu)
{
    return go_round(dpu, execute_hooked);
}

/* The host starts thread 0, and the program the others. */
void pim_upmem_run(pim_dpu_t *dpu)
{
    const pim_program_t *program = dpu->program;
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        tasklet_t *tasklet = &dpu->tasklets[id];
        const uint32_t constants[] = {0, 1, UINT32_MAX, SIGN_BIT, id, 2 * id, 4 * id, 8 * id};
        memcpy(&tasklet->reg[REG_ZERO], constants, sizeof constants);
        tasklet->reg[REG_LAST_RESULT] = 1;
        tasklet->stack_limit = program->stack_bytes[id] != 0
                                   ? program->stack_starts[id] + program->stack_bytes[id]
                                   : UINT32_MAX;
    }
    pim_timed_start(dpu, &dpu->tasklets[0]);
    run_pipeline(dpu, dpu->hooks != NULL ? hooked_round_of_upmem : round_of_upmem, execute_slowly);
    pim_upmem_read_log(dpu);
}
