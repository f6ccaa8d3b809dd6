/* IEEE 754 arithmetic, rounding to nearest even, on bit patterns. float.c and double.c include it,
 * having defined:
 *
 *   bits_t, BITS, FRACTION_BITS   the format
 *   NAME(before, after)           the compiler's name for a routine in that format
 *   leading_zeros(bits_t)         of a value that is not 0
 *   multiply_high(a, b)           the upper half of the product, odd if the lower is not 0
 *
 * A number is taken apart as significand * 2^(exponent - BIAS - TOP), with the significand's
 * leading bit at TOP. Its lowest bit stands for all that was shifted out. */
#include <attributes.h>

#define ONE ((bits_t)1)
#define SIGN (ONE << (BITS - 1))
#define TOP (BITS - 2)
#define EXTRA_BITS (TOP - FRACTION_BITS)
#define MAX_EXPONENT ((1 << (BITS - 1 - FRACTION_BITS)) - 1)
#define BIAS (MAX_EXPONENT / 2)
#define INFINITE ((bits_t)MAX_EXPONENT << FRACTION_BITS)
#define NOT_A_NUMBER (INFINITE | ONE << (FRACTION_BITS - 1))

static __noinline bits_t shift_sticky(bits_t value, int count)
{
    return count >= BITS ? value != 0 : value >> count | ((value & ((ONE << count) - 1)) != 0);
}

/* `magnitude` is finite and not 0. */
static __noinline bits_t unpack(bits_t magnitude, int *exponent)
{
    *exponent = (int)(magnitude >> FRACTION_BITS);
    if (*exponent != 0) {
        return (magnitude << EXTRA_BITS & ~SIGN) | ONE << TOP;
    }
    int shift = leading_zeros(magnitude) - 1;
    *exponent = 1 + EXTRA_BITS - shift;
    return magnitude << shift;
}

/* The significand's leading bit may be anywhere. */
__noinline bits_t NAME(__pim_round_, )(bits_t sign, int exponent, bits_t significand)
{
    if (significand == 0) {
        return sign;
    }
    int shift = leading_zeros(significand) - 1;
    significand = shift < 0 ? shift_sticky(significand, 1) : significand << shift;
    exponent -= shift;
    if (exponent >= MAX_EXPONENT) {
        return sign | INFINITE;
    }
    if (exponent < 1) {
        significand = shift_sticky(significand, 1 - exponent);
        exponent = 1;
    }
    significand += (ONE << (EXTRA_BITS - 1)) - 1 + (significand >> EXTRA_BITS & 1);
    return sign | (((bits_t)(exponent - 1) << FRACTION_BITS) + (significand >> EXTRA_BITS));
}
#define PACK NAME(__pim_round_, )

__noinline bits_t NAME(__add, 3)(bits_t a, bits_t b)
{
    if ((a & ~SIGN) < (b & ~SIGN)) {
        bits_t larger = b;
        b = a;
        a = larger;
    }
    if ((a & ~SIGN) >= INFINITE) {
        return (a & ~SIGN) > INFINITE || (a ^ b) == SIGN ? NOT_A_NUMBER : a;
    }
    if ((a ^ b) == SIGN) {
        return 0;
    }
    if ((b & ~SIGN) == 0) {
        return a;
    }
    int exponent;
    int lesser;
    bits_t first = unpack(a & ~SIGN, &exponent);
    bits_t second = unpack(b & ~SIGN, &lesser);
    second = shift_sticky(second, exponent - lesser);
    return PACK(a & SIGN, exponent, (a ^ b) >= SIGN ? first - second : first + second);
}

bits_t NAME(__sub, 3)(bits_t a, bits_t b)
{
    return NAME(__add, 3)(a, b ^ SIGN);
}

bits_t NAME(__mul, 3)(bits_t a, bits_t b)
{
    bits_t sign = (a ^ b) & SIGN;
    a &= ~SIGN;
    b &= ~SIGN;
    if (a >= INFINITE || b >= INFINITE) {
        return a > INFINITE || b > INFINITE || a == 0 || b == 0 ? NOT_A_NUMBER : sign | INFINITE;
    }
    if (a == 0 || b == 0) {
        return sign;
    }
    int first;
    int second;
    a = unpack(a, &first);
    b = unpack(b, &second);
    return PACK(sign, first + second - BIAS + 2, multiply_high(a, b));
}

bits_t NAME(__div, 3)(bits_t a, bits_t b)
{
    bits_t sign = (a ^ b) & SIGN;
    a &= ~SIGN;
    b &= ~SIGN;
    if (a > INFINITE || b > INFINITE || (a == b && (a == 0 || a == INFINITE))) {
        return NOT_A_NUMBER;
    }
    if (a == INFINITE || b == 0) {
        return sign | INFINITE;
    }
    if (a == 0 || b == INFINITE) {
        return sign;
    }
    int first;
    int second;
    a = unpack(a, &first);
    b = unpack(b, &second);
    bits_t quotient = 0;
    for (int step = 0; step < FRACTION_BITS + 4; step++, a <<= 1) {
        quotient <<= 1;
        if (a >= b) {
            a -= b;
            quotient |= 1;
        }
    }
    return PACK(sign, first - second + BIAS + EXTRA_BITS - 3, quotient | (a != 0));
}

/* ---- Comparing: below 0, 0 or above 0 ---- */

int NAME(__unord, 2)(bits_t a, bits_t b)
{
    return (a & ~SIGN) > INFINITE || (b & ~SIGN) > INFINITE;
}

static __noinline int compare(bits_t a, bits_t b, int unordered)
{
    if (NAME(__unord, 2)(a, b)) {
        return unordered;
    }
    if (a == b || ((a | b) & ~SIGN) == 0) {
        return 0;
    }
    return (a < b) != ((a | b) >= SIGN) ? -1 : 1;
}

#define COMPARISON(name, unordered)                                                                \
    int NAME(name, 2)(bits_t a, bits_t b)                                                          \
    {                                                                                              \
        return compare(a, b, unordered);                                                           \
    }
COMPARISON(__eq, 1)
COMPARISON(__ne, 1)
COMPARISON(__lt, 1)
COMPARISON(__le, 1)
COMPARISON(__gt, -1)
COMPARISON(__ge, -1)

/* ---- To and from integers. C leaves a value that does not fit undefined. ---- */

__noinline int64_t NAME(__fix, di)(bits_t a)
{
    if ((a & ~SIGN) < (bits_t)BIAS << FRACTION_BITS) {
        return 0;
    }
    int exponent;
    uint64_t significand = (uint64_t)unpack(a & ~SIGN, &exponent) << (63 - TOP);
    uint64_t whole = exponent > BIAS + 63 ? UINT64_MAX : significand >> (BIAS + 63 - exponent);
    return (int64_t)(a >= SIGN ? 0 - whole : whole);
}

uint64_t NAME(__fixuns, di)(bits_t a)
{
    return (uint64_t)NAME(__fix, di)(a);
}

int32_t NAME(__fix, si)(bits_t a)
{
    return (int32_t)NAME(__fix, di)(a);
}

uint32_t NAME(__fixuns, si)(bits_t a)
{
    return (uint32_t)NAME(__fix, di)(a);
}

__noinline bits_t NAME(__floatundi, )(uint64_t value)
{
    int exponent = BIAS + TOP;
    for (; (bits_t)value != value; exponent++) {
        value = value >> 1 | (value & 1);
    }
    return PACK(0, exponent, (bits_t)value);
}

bits_t NAME(__floatdi, )(int64_t value)
{
    return value < 0 ? SIGN | NAME(__floatundi, )(0 - (uint64_t)value)
                     : NAME(__floatundi, )((uint64_t)value);
}

bits_t NAME(__floatunsi, )(uint32_t value)
{
    return PACK(0, BIAS + TOP, value);
}

bits_t NAME(__floatsi, )(int32_t value)
{
    return PACK(value < 0 ? SIGN : 0, BIAS + TOP,
                value < 0 ? 0 - (uint32_t)value : (uint32_t)value);
}
