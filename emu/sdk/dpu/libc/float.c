/* The routines that the compiler calls for `float`. */
#include <stdbool.h>
#include <stdint.h>

typedef uint32_t bits_t;
#define BITS 32
#define FRACTION_BITS 23
#define NAME(before, after) before##sf##after
#define leading_zeros __builtin_clz

static bits_t multiply_high(bits_t a, bits_t b)
{
    uint64_t product = (uint64_t)a * b;
    return (bits_t)(product >> 32) | ((bits_t)product != 0);
}

#include "soft_float.h"

static inline bits_t reciprocal(bits_t b)
{
    return reciprocal32(b);
}

static bits_t from_wide(bits_t sign, uint64_t magnitude)
{
    uint32_t high = (uint32_t)(magnitude >> 32);
    int lost = high != 0 ? 32 - __builtin_clz(high) : 0;
    bool is_inexact = lost != 0 && (uint32_t)magnitude << (32 - lost) != 0;
    return pack(sign, BIAS + TOP + lost, (bits_t)(magnitude >> lost) | is_inexact);
}

bits_t __floatundisf(uint64_t value)
{
    return from_wide(0, value);
}

bits_t __floatdisf(int64_t value)
{
    return from_wide(value < 0 ? SIGN : 0, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}
