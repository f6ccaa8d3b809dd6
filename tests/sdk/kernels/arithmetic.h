/* Arithmetic that a DPU does in software. The kernel and the test both compile it. */
#ifndef PIM_TESTS_ARITHMETIC_H
#define PIM_TESTS_ARITHMETIC_H

#include <stdint.h>

#define CASES 48000u

/* `float` is the upper half, so that one pattern is an edge case of both formats. */
typedef union {
    uint64_t bits;
    double wide;
    float narrow[2];
} number_t;

typedef struct {
    double wide[9];
    float narrow[10];
    uint64_t whole[14];
} results_t;

#define COMPARE(a, b)                                                                              \
    (uint64_t)(((a) < (b)) | ((a) <= (b)) << 1 | ((a) == (b)) << 2 | ((a) != (b)) << 3 |           \
               ((a) >= (b)) << 4 | ((a) > (b)) << 5 | __builtin_isunordered(a, b) << 6)
#define CONVERT(type, value, low, high)                                                            \
    (uint64_t)((value) > (low) && (value) < (high) ? (type)(value) : 0)

static inline void calculate(number_t a, number_t b, results_t *out)
{
    double x = a.wide;
    double y = b.wide;
    float u = a.narrow[1];
    float v = b.narrow[1];
    uint64_t n = a.bits >> b.bits % 64;
    *out = (results_t){{x + y, x - y, x * y, x / y, u, (double)n, (double)(int64_t)a.bits,
                        (uint32_t)n, (int32_t)n},
                       {u + v, u - v, u * v, u / v, (float)x, (float)n, (float)(int64_t)a.bits,
                        (float)(uint32_t)n, (float)(int32_t)n},
                       {COMPARE(x, y), COMPARE(u, v), CONVERT(int64_t, x, -9e18, 9e18),
                        CONVERT(uint64_t, x, 0, 18e18), CONVERT(int32_t, x, -2e9, 2e9),
                        CONVERT(uint32_t, x, 0, 4e9), CONVERT(int64_t, u, -9e18f, 9e18f),
                        CONVERT(uint64_t, u, 0, 18e18f), CONVERT(int32_t, u, -2e9f, 2e9f),
                        CONVERT(uint32_t, u, 0, 4e9f), b.bits / (n | 1),
                        (uint64_t)((int64_t)b.bits % (int64_t)(n / 2 | 1)), a.bits << b.bits % 64,
                        (uint64_t)((int64_t)a.bits >> b.bits % 64)}};
}

#endif
