/* The routines that the compiler calls for `double`, between it and `float`, and between either
 * and a 64-bit integer. */
#include <stdint.h>

typedef uint64_t bits_t;
#define BITS 64
#define FRACTION_BITS 52
#define NAME(before, after) before##df##after
#define leading_zeros __builtin_clzll

static bits_t multiply_high(bits_t a, bits_t b)
{
    bits_t low = (a & UINT32_MAX) * (b & UINT32_MAX);
    bits_t middle = (a >> 32) * (b & UINT32_MAX) + (low >> 32);
    bits_t other = (b >> 32) * (a & UINT32_MAX) + (middle & UINT32_MAX);
    return ((a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32)) |
           (((uint32_t)low | (uint32_t)other) != 0);
}

#include "soft_float.h"

/* The upper 64 bits of the product. */
static bits_t times32(uint32_t x, bits_t value)
{
    return x * (value >> 32) + (x * (value & UINT32_MAX) >> 32);
}

/* Takes the 32-bit reciprocal through one more of Newton's steps, which doubles its right bits. */
static inline bits_t reciprocal(bits_t b)
{
    uint32_t x = reciprocal32((uint32_t)(b >> 32));
    return times32(x, ~times32(x, b)) << 1;
}

#define FLOAT_FRACTION_BITS 23
#define FLOAT_BIAS 127
#define FLOAT_SIGN 0x80000000u
#define FLOAT_INFINITE 0x7f800000u
#define FLOAT_NOT_A_NUMBER 0x7fc00000u
#define FLOAT_LEAST_NORMAL 0x00800000u
#define DROPPED_BITS (FRACTION_BITS - FLOAT_FRACTION_BITS)
#define BIAS_DIFFERENCE ((bits_t)(BIAS - FLOAT_BIAS) << FRACTION_BITS)
#define TWO_TO_32 4294967296.0

uint32_t __pim_round_sf(uint32_t sign, int exponent, uint32_t significand);

bits_t __extendsfdf2(uint32_t a)
{
    bits_t sign = (bits_t)(a & FLOAT_SIGN) << 32;
    a &= ~FLOAT_SIGN;
    if (a - FLOAT_LEAST_NORMAL < FLOAT_INFINITE - FLOAT_LEAST_NORMAL) {
        return sign | (((bits_t)a << DROPPED_BITS) + BIAS_DIFFERENCE);
    }
    if (a >= FLOAT_INFINITE) {
        return sign | (a == FLOAT_INFINITE ? INFINITE : NOT_A_NUMBER);
    }
    return pack(sign, 1 - FLOAT_BIAS - FLOAT_FRACTION_BITS + BIAS + TOP, a);
}

uint32_t __truncdfsf2(bits_t a)
{
    uint32_t sign = (uint32_t)(a >> 32) & FLOAT_SIGN;
    a &= ~SIGN;
    bits_t rebiased = a - BIAS_DIFFERENCE;
    if ((uint32_t)(rebiased >> FRACTION_BITS) - 1 < 2 * FLOAT_BIAS) {
        bits_t nearly_half = (ONE << (DROPPED_BITS - 1)) - 1;
        return sign |
               (uint32_t)((rebiased + nearly_half + (a >> DROPPED_BITS & 1)) >> DROPPED_BITS);
    }
    if (a >= INFINITE) {
        return sign | (a == INFINITE ? FLOAT_INFINITE : FLOAT_NOT_A_NUMBER);
    }
    if (a == 0) {
        return sign;
    }
    int exponent;
    uint32_t significand = (uint32_t)shift_sticky(unpack(a, &exponent), 32);
    return __pim_round_sf(sign, exponent - BIAS + FLOAT_BIAS, significand);
}

/* As in UPMEM's runtime, these work on the two halves of the integer, in `double`. */

double __floatundidf(uint64_t value)
{
    return (uint32_t)(value >> 32) * TWO_TO_32 + (uint32_t)value;
}

double __floatdidf(int64_t value)
{
    return (int32_t)(value >> 32) * TWO_TO_32 + (uint32_t)value;
}

__noinline uint64_t __fixunsdfdi(double value)
{
    uint32_t high = (uint32_t)(value / TWO_TO_32);
    return (uint64_t)high << 32 | (uint32_t)(value - high * TWO_TO_32);
}

int64_t __fixdfdi(double value)
{
    return (int64_t)(value < 0 ? 0 - __fixunsdfdi(-value) : __fixunsdfdi(value));
}

uint64_t __fixunssfdi(float value)
{
    return __fixunsdfdi(value);
}

int64_t __fixsfdi(float value)
{
    return __fixdfdi(value);
}
