/* What UPMEM's compiler and runtime spend on arithmetic that the DPU has no instruction for. */
#ifndef PIM_TIMED_STANDIN_ROUTINES_H
#define PIM_TIMED_STANDIN_ROUTINES_H

#include <stdint.h>

/* The call of a routine, and one move of an argument or the result, as is usual in a loop. */
#define CALL_SLOTS 2u

static inline uint32_t bit_length(uint32_t value)
{
    return value != 0 ? 32 - (uint32_t)__builtin_clz(value) : 0;
}

/* __mulsi3 takes a step for each bit of the smaller operand, and six instructions around them. */
static inline uint32_t product_slots(uint32_t a, uint32_t b)
{
    return CALL_SLOTS + 6 + bit_length((a < b ? a : b) | 1);
}

/* Operands that were extended from 16 bits take four products of bytes and three adds, or one
 * product if both fit a byte (EmitMul16WithCustomInserter). */
static inline uint32_t short_product_slots(uint32_t a, uint32_t b)
{
    return (a | b) <= UINT8_MAX ? 1 : 7;
}

/* __udiv32 takes a step for each place of the divisor under the dividend, and eight instructions
 * around them. It skips two of the eight if the divisor is the longer, which this ignores. */
static inline uint32_t quotient_slots(uint32_t dividend, uint32_t divisor)
{
    uint32_t length = bit_length(dividend);
    return CALL_SLOTS + 8 + (length < bit_length(divisor) ? 0 : length - bit_length(divisor) + 1);
}

/* Further routines wrap that one: __div32 for signs, with more to do if one is negative, and
 * __umodsi3 or __modsi3 for the remainder. */
#define SIGNED_SLOTS 7u
#define NEGATIVE_SLOTS 10u
#define REMAINDER_SLOTS 6u

/* With more terms than this, a product with a constant is a call like any other. */
#define PIM_MAX_PRODUCT_TERMS 6u

/* The shifts and adds that multiply by a constant: one for each bit but the lowest, though two for
 * any run of ones, and one to negate (canUseMulByConstant in DPUTargetLowering.cpp). */
static inline uint32_t pim_product_terms(int64_t constant)
{
    uint64_t bits = (constant < 0 ? 0 - (uint64_t)constant : (uint64_t)constant) >> 1;
    uint64_t third_in_a_run = bits & bits << 1 & bits << 2;
    return (uint32_t)__builtin_popcountll(bits & ~third_in_a_run) + (constant < 0);
}

#endif
