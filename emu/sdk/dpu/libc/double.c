/* The routines that the compiler calls for `double`, and between it and `float`. */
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

#define FLOAT_FRACTION_BITS 23
#define FLOAT_BIAS 127
#define FLOAT_SIGN 0x80000000u
#define FLOAT_INFINITE 0x7f800000u
#define FLOAT_NOT_A_NUMBER 0x7fc00000u

uint32_t __pim_round_sf(uint32_t sign, int exponent, uint32_t significand);

bits_t __extendsfdf2(uint32_t a)
{
    bits_t sign = (bits_t)(a & FLOAT_SIGN) << 32;
    a &= ~FLOAT_SIGN;
    if (a >= FLOAT_INFINITE) {
        return sign | (a == FLOAT_INFINITE ? INFINITE : NOT_A_NUMBER);
    }
    uint32_t exponent = a >> FLOAT_FRACTION_BITS;
    exponent += exponent == 0;
    return PACK(sign, (int)exponent - FLOAT_BIAS - FLOAT_FRACTION_BITS + BIAS + TOP,
                a - ((exponent - 1) << FLOAT_FRACTION_BITS));
}

uint32_t __truncdfsf2(bits_t a)
{
    uint32_t sign = (uint32_t)(a >> 32) & FLOAT_SIGN;
    a &= ~SIGN;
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
