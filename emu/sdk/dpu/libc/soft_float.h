/* IEEE 754 arithmetic, rounding to nearest even, on bit patterns. float.c and double.c include it,
 * and define:
 *
 *   bits_t, BITS, FRACTION_BITS   the format
 *   NAME(before, after)           the compiler's name for a routine in that format
 *   leading_zeros(bits_t)         of a value that is not 0
 *   multiply_high(a, b)           the upper half of the product, odd if the lower is not 0
 *   reciprocal(b)                 2^BITS / b for 1 <= b < 2, whose leading bit is the top one;
 *                                 never too large, and with FRACTION_BITS + 3 bits right
 *
 * The methods are those of UPMEM's runtime, which is LLVM's compiler-rt, so that a kernel spends
 * about as many instructions here as there. That is why a quotient comes from products, although
 * long division would be quicker on a DPU.
 *
 * A number is taken apart as significand * 2^(exponent - BIAS - TOP), with the significand's
 * leading bit at TOP. Its lowest bit stands for all that was shifted out. */
#include <attributes.h>
#include <stdbool.h>
#include <stdint.h>

/* A reciprocal of 32 bits, of which 28 are right. Newton's iteration x(2 - xb) doubles the right
 * bits, and starts from the straight line that is nearest to 1 / b: 3/4 + 1/sqrt(2) - b/2. */
static inline uint32_t reciprocal32(uint32_t b)
{
    uint32_t x = 0x7504f333u - b;
#pragma clang loop unroll(full)
    for (int step = 0; step < 3; step++) {
        uint32_t product = (uint32_t)((uint64_t)x * b >> 32);
        x = (uint32_t)((uint64_t)x * ~product >> 31);
    }
    return x;
}

static inline bits_t reciprocal(bits_t b);

#define STEP static inline __attribute__((always_inline))
#define ONE ((bits_t)1)
#define SIGN (ONE << (BITS - 1))
#define TOP (BITS - 2)
#define EXTRA_BITS (TOP - FRACTION_BITS)
#define MAX_EXPONENT ((1 << (BITS - 1 - FRACTION_BITS)) - 1)
#define BIAS (MAX_EXPONENT / 2)
#define INFINITE ((bits_t)MAX_EXPONENT << FRACTION_BITS)
#define NOT_A_NUMBER (INFINITE | ONE << (FRACTION_BITS - 1))

/* Shifts right by at least 1, and sets the lowest bit if a set bit is lost. */
STEP bits_t shift_sticky(bits_t value, int count)
{
    return count >= BITS ? value != 0 : value >> count | (value << (BITS - count) != 0);
}

/* Gives the significand and the exponent of a magnitude that is finite and not 0. */
STEP bits_t unpack(bits_t magnitude, int *exponent)
{
    *exponent = (int)(magnitude >> FRACTION_BITS);
    if (*exponent != 0) {
        return (magnitude << EXTRA_BITS & ~SIGN) | ONE << TOP;
    }
    int shift = leading_zeros(magnitude) - 1;
    *exponent = 1 + EXTRA_BITS - shift;
    return magnitude << shift;
}

/* Rounds to the nearest number of the format. The significand's leading bit may be anywhere. */
#define pack NAME(__pim_round_, )
__noinline bits_t pack(bits_t sign, int exponent, bits_t significand)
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

/* ---- Sums. As in UPMEM's runtime, a sum calls nothing: it leaves the significand's leading bit at
 * SUM_TOP, so that only a carry or a cancellation has to move it, and rounds by itself. ---- */

#define GUARD_BITS 3
#define SUM_TOP (FRACTION_BITS + GUARD_BITS)
#define FRACTION_MASK ((ONE << FRACTION_BITS) - 1)

STEP bool is_zero_or_not_finite(bits_t magnitude)
{
    return magnitude - 1 >= INFINITE - 1;
}

/* For terms of which at least one is 0, infinite or not a number. */
STEP bits_t special_sum(bits_t a, bits_t b)
{
    if ((a & ~SIGN) > INFINITE || (b & ~SIGN) > INFINITE) {
        return NOT_A_NUMBER;
    }
    if ((a ^ b) == SIGN) {
        return (a & ~SIGN) == 0 ? 0 : NOT_A_NUMBER;
    }
    return (a & ~SIGN) < (b & ~SIGN) ? b : a;
}

typedef struct {
    int exponent;
    bits_t significand;
} term_t;

STEP term_t fields_of(bits_t number)
{
    return (term_t){(int)(number >> FRACTION_BITS) & MAX_EXPONENT, number & FRACTION_MASK};
}

/* Shifts a significand that is not 0 to the left until its leading bit is bit `top`. */
STEP term_t raised_to(int top, int exponent, bits_t significand)
{
    int shift = leading_zeros(significand) - (BITS - 1 - top);
    return (term_t){exponent - shift, significand << shift};
}

STEP void normalise(term_t *term)
{
    if (term->exponent == 0) {
        *term = raised_to(FRACTION_BITS, 1, term->significand);
    }
}

STEP bits_t with_guard_bits(term_t term)
{
    return (term.significand | ONE << FRACTION_BITS) << GUARD_BITS;
}

STEP bits_t round_sum(bits_t sign, term_t sum)
{
    if (sum.exponent >= MAX_EXPONENT) {
        return sign | INFINITE;
    }
    if (sum.exponent < 1) {
        sum = (term_t){0, shift_sticky(sum.significand, 1 - sum.exponent)};
    }
    uint32_t half = 1u << (GUARD_BITS - 1);
    uint32_t rest = (uint32_t)sum.significand % (2 * half);
    bits_t fraction = sum.significand >> GUARD_BITS & FRACTION_MASK;
    bits_t nearest = (sign | (bits_t)sum.exponent << FRACTION_BITS | fraction) + (rest > half);
    return rest == half ? nearest + nearest % 2 : nearest;
}

__noinline bits_t NAME(__add, 3)(bits_t a, bits_t b)
{
    if (is_zero_or_not_finite(a & ~SIGN) || is_zero_or_not_finite(b & ~SIGN)) {
        return special_sum(a, b);
    }
    if ((a & ~SIGN) < (b & ~SIGN)) {
        bits_t larger = b;
        b = a;
        a = larger;
    }
    term_t sum = fields_of(a);
    term_t lesser = fields_of(b);
    normalise(&sum);
    normalise(&lesser);
    bool signs_differ = (a ^ b) >= SIGN;
    sum.significand = with_guard_bits(sum);
    bits_t change = with_guard_bits(lesser);
    if (lesser.exponent != sum.exponent) {
        change = shift_sticky(change, sum.exponent - lesser.exponent);
    }
    if (signs_differ) {
        sum.significand -= change;
        if (sum.significand == 0) {
            return 0;
        }
        if (sum.significand < ONE << SUM_TOP) {
            sum = raised_to(SUM_TOP, sum.exponent, sum.significand);
        }
    } else {
        sum.significand += change;
        if ((sum.significand & ONE << (SUM_TOP + 1)) != 0) {
            sum = (term_t){sum.exponent + 1, shift_sticky(sum.significand, 1)};
        }
    }
    return round_sum(a & SIGN, sum);
}

bits_t NAME(__sub, 3)(bits_t a, bits_t b)
{
    return NAME(__add, 3)(a, b ^ SIGN);
}

/* ---- Products and quotients ---- */

__noinline bits_t NAME(__mul, 3)(bits_t a, bits_t b)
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
    return pack(sign, first + second - BIAS + 2, multiply_high(a, b));
}

__noinline bits_t NAME(__div, 3)(bits_t a, bits_t b)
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
    bits_t divisor = b >> EXTRA_BITS;
    bits_t quotient = multiply_high(a, reciprocal(b << 1)) >> (EXTRA_BITS - 3);
    bits_t rest = (a >> EXTRA_BITS << (FRACTION_BITS + 3)) - quotient * divisor;
    while (rest >= divisor) {
        __asm__ volatile(""); /* or this loop of a pass or two becomes a division */
        rest -= divisor;
        quotient++;
    }
    return pack(sign, first - second + BIAS + EXTRA_BITS - 3, quotient | (rest != 0));
}

/* ---- Comparing: below 0, 0 or above 0 ---- */

int NAME(__unord, 2)(bits_t a, bits_t b)
{
    return (a & ~SIGN) > INFINITE || (b & ~SIGN) > INFINITE;
}

STEP int compare(bits_t a, bits_t b, int unordered)
{
    if (NAME(__unord, 2)(a, b)) {
        return unordered;
    }
    if (a == b || ((a | b) & ~SIGN) == 0) {
        return 0;
    }
    return (a < b) != ((a | b) >= SIGN) ? -1 : 1;
}

int NAME(__le, 2)(bits_t a, bits_t b)
{
    return compare(a, b, 1);
}

int NAME(__ge, 2)(bits_t a, bits_t b)
{
    return compare(a, b, -1);
}

#define QUOTED(name) #name
#define SAME_AS(name) __attribute__((alias(QUOTED(name))))
int NAME(__eq, 2)(bits_t a, bits_t b) SAME_AS(NAME(__le, 2));
int NAME(__ne, 2)(bits_t a, bits_t b) SAME_AS(NAME(__le, 2));
int NAME(__lt, 2)(bits_t a, bits_t b) SAME_AS(NAME(__le, 2));
int NAME(__gt, 2)(bits_t a, bits_t b) SAME_AS(NAME(__ge, 2));

/* ---- To and from 32-bit integers. C leaves a value that does not fit undefined. ---- */

uint32_t NAME(__fixuns, si)(bits_t a)
{
    int exponent = (int)((a & ~SIGN) >> FRACTION_BITS) - BIAS;
    uint32_t significand = (uint32_t)((a << (EXTRA_BITS + 1) | SIGN) >> (BITS - 32));
    uint32_t whole = exponent < 0 ? 0 : exponent > 31 ? UINT32_MAX : significand >> (31 - exponent);
    return a >= SIGN ? 0 - whole : whole;
}

uint32_t NAME(__fix, si)(bits_t a) SAME_AS(NAME(__fixuns, si));

STEP bits_t from_magnitude(bits_t sign, uint32_t magnitude)
{
    if (magnitude == 0) {
        return 0;
    }
    int top = 31 - __builtin_clz(magnitude);
    if (top > FRACTION_BITS) {
        return pack(sign, BIAS + TOP, magnitude);
    }
    return sign | (((bits_t)(BIAS + top - 1) << FRACTION_BITS) +
                   ((bits_t)magnitude << (FRACTION_BITS - top)));
}

bits_t NAME(__floatunsi, )(uint32_t value)
{
    return from_magnitude(0, value);
}

bits_t NAME(__floatsi, )(int32_t value)
{
    return from_magnitude(value < 0 ? SIGN : 0, value < 0 ? 0 - (uint32_t)value : (uint32_t)value);
}

/* ---- __builtin_powi ---- */

bits_t NAME(__powi, 2)(bits_t base, int power)
{
    bits_t one = (bits_t)BIAS << FRACTION_BITS;
    bits_t result = one;
    for (int rest = power; rest != 0; rest /= 2) {
        result = rest % 2 != 0 ? NAME(__mul, 3)(result, base) : result;
        base = rest / 2 != 0 ? NAME(__mul, 3)(base, base) : base;
    }
    return power < 0 ? NAME(__div, 3)(one, result) : result;
}
