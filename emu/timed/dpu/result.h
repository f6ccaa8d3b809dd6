/* What becomes of a result: the conditions on it, the flags, and the destination. */
#ifndef PIM_TIMED_DPU_RESULT_H
#define PIM_TIMED_DPU_RESULT_H

#include "execute.h"
#include "timed/pipeline.h"

#define SIGN_BIT 0x80000000u

/* The result x of an operation on p and q. For the adder, p and q are the values that it adds, so
 * in a subtraction q is the complement of the second operand. */
typedef struct {
    uint32_t x;
    uint32_t p;
    uint32_t q;
} result_t;

HOT bool is_negative(uint32_t value)
{
    return (value & SIGN_BIT) != 0;
}

HOT bool overflows(result_t result)
{
    return is_negative((result.p ^ result.x) & (result.q ^ result.x));
}

HOT bool is_less(result_t result)
{
    return is_negative(result.x) != overflows(result);
}

/* The extended conditions test a 64-bit result: this instruction gives its high half, and the one
 * before gave its low half. */
#define WIDE_ZERO ((result.x | tasklet->reg[REG_LAST_RESULT]) == 0)
#define BORROW (tasklet->reg[REG_CARRY] == 0)
#define SOURCE (tasklet->reg[instruction->ra])

/* Whether the instruction's condition holds. When this is called, the carry flag has its new value,
 * but the zero flag and the registers have their old ones. */
HOT bool holds(const tasklet_t *tasklet, const dpu_instruction_t *instruction, result_t result)
{
    /* clang-format off */
    switch (instruction->condition) {
    case COND_TRUE:    return true;
    case COND_Z:       return result.x == 0;
    case COND_NZ:      return result.x != 0;
    case COND_XZ:      return WIDE_ZERO;
    case COND_XNZ:     return !WIDE_ZERO;
    case COND_PL:      return !is_negative(result.x);
    case COND_MI:      return is_negative(result.x);
    case COND_SZ:      return SOURCE == 0;
    case COND_SNZ:     return SOURCE != 0;
    case COND_SPL:     return !is_negative(SOURCE);
    case COND_SMI:     return is_negative(SOURCE);
    case COND_C:       return !BORROW;
    case COND_NC:      return BORROW;
    case COND_OV:      return overflows(result);
    case COND_NOV:     return !overflows(result);
    case COND_LTS:     return is_less(result);
    case COND_GES:     return !is_less(result);
    case COND_LES:     return is_less(result) || result.x == 0;
    case COND_GTS:     return !is_less(result) && result.x != 0;
    case COND_LEU:     return BORROW || result.x == 0;
    case COND_GTU:     return !BORROW && result.x != 0;
    case COND_XLES:    return is_less(result) || WIDE_ZERO;
    case COND_XGTS:    return !is_less(result) && !WIDE_ZERO;
    case COND_XLEU:    return BORROW || WIDE_ZERO;
    case COND_XGTU:    return !BORROW && !WIDE_ZERO;
    case COND_E:       return result.x % 2 == 0;
    case COND_O:       return result.x % 2 != 0;
    case COND_SE:      return SOURCE % 2 == 0;
    case COND_SO:      return SOURCE % 2 != 0;
    case COND_SH32:    return (result.q & 32) != 0;
    case COND_NSH32:   return (result.q & 32) == 0;
    case COND_MAX:     return result.x == 32;
    case COND_NMAX:    return result.x != 32;
    case COND_SMALL:   return ((result.p | result.q) & 0xff00) == 0;
    case COND_LARGE:   return ((result.p | result.q) & 0xff00) != 0;
    case COND_NC_INTO: return ((result.p ^ result.x) >> instruction->shift) % 2 == 0;
    default:           return false;
    }
    /* clang-format on */
}

HOT void write_result(tasklet_t *tasklet, const dpu_instruction_t *instruction, uint32_t value)
{
    tasklet->reg[instruction->rc] = value;
    if ((instruction->ending & (ZERO_EXTENDS | SIGN_EXTENDS)) != 0) {
        bool ones = (instruction->ending & SIGN_EXTENDS) != 0 && is_negative(value);
        tasklet->reg[instruction->rc - 1] = ones ? UINT32_MAX : 0;
    }
}

/* Moves on to the next instruction or the target. Gives what rc is to get. */
HOT uint32_t branch(tasklet_t *tasklet, const dpu_instruction_t *instruction, result_t result)
{
    bool yes = holds(tasklet, instruction, result);
    tasklet->pc = yes && (instruction->ending & JUMPS) != 0 ? instruction->target : tasklet->pc + 1;
    return (instruction->ending & SETS) != 0 ? yes : result.x;
}

/* Ends an instruction that sets the zero flag from its result. */
HOT void finish(tasklet_t *tasklet, const dpu_instruction_t *instruction, result_t result)
{
    if (instruction->ending == 0) {
        tasklet->reg[instruction->rc] = result.x;
        tasklet->pc++;
    } else {
        write_result(tasklet, instruction, branch(tasklet, instruction, result));
    }
    tasklet->reg[REG_LAST_RESULT] = result.x;
}

HOT uint64_t stored_value(const tasklet_t *tasklet, const dpu_instruction_t *instruction,
                          uint32_t bytes)
{
    uint64_t high = bytes == 8 && instruction->op == OP_SD ? tasklet->reg[instruction->rb - 1] : 0;
    return high << 32 | tasklet->reg[instruction->rb] | (uint64_t)(int16_t)instruction->target;
}

#endif
