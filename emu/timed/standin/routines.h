/* What UPMEM's compiler and runtime spend on arithmetic that the DPU has no instruction for. */
#ifndef PIM_TIMED_STANDIN_ROUTINES_H
#define PIM_TIMED_STANDIN_ROUTINES_H

#include <stdint.h>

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
