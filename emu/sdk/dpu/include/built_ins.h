/* Single DPU instructions, as statements with the result first. */
#ifndef PIM_SDK_BUILT_INS_H
#define PIM_SDK_BUILT_INS_H

#include <pim_engine.h>

#define __builtin_cao_rr(result, word) ((result) = (uint32_t)__builtin_popcount(word))
#define __builtin_clo_rr(result, word) __builtin_clz_rr(result, ~(uint32_t)(word))

#ifdef __DPU__
#define __builtin_clz_rr(result, word) __asm__("clz %0, %1" : "=r"(result) : "r"(word))
#define __builtin_mul_ul_ul_rrr(result, first, second)                                             \
    __asm__(PIM_INSN("%[r], %[a], %[b]")                                                           \
            : [r] "=r"(result)                                                                     \
            : [op] "i"(PIM_OP_MUL8), [a] "r"(first), [b] "r"(second))
#else
#define __builtin_clz_rr(result, word) ((result) = (word) != 0 ? (uint32_t)__builtin_clz(word) : 32)
#define __builtin_mul_ul_ul_rrr(result, first, second)                                             \
    ((result) = (uint32_t)(uint8_t)(first) * (uint8_t)(second))
#endif

#endif
