/* The routines that the compiler calls for `float`. */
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
