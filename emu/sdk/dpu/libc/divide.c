/* The 64-bit multiplication and divisions that the compiler calls. */
#include <pim_engine.h>
#include <stdint.h>

uint64_t __muldi3(uint64_t a, uint64_t b);
uint64_t __udivdi3(uint64_t a, uint64_t b);
uint64_t __umoddi3(uint64_t a, uint64_t b);
int64_t __divdi3(int64_t a, int64_t b);
int64_t __moddi3(int64_t a, int64_t b);

/* Of byte `first` of `a` and byte `second` of `b`. That is all that a DPU's multiplier can do. */
static inline uint32_t byte_product(uint64_t a, int first, uint64_t b, int second)
{
    uint32_t product;
    __asm__(".insn r %[opcode], %[kind], %[op], %[product], %[a], %[b]"
            : [product] "=r"(product)
            : [opcode] "i"(PIM_ABI_OPCODE), [kind] "i"(PIM_ABI_LOWERED),
              [op] "i"(PIM_LOWERED_MUL_BYTES), [a] "r"((uint32_t)(a >> 8 * first) & UINT8_MAX),
              [b] "r"((uint32_t)(b >> 8 * second) & UINT8_MAX));
    return product;
}

uint64_t __muldi3(uint64_t a, uint64_t b)
{
    uint64_t low = 0; /* the lower four columns, with what they carry */
    uint32_t high = 0;
#pragma clang loop unroll(full)
    for (int column = 0; column < 8; column++) {
        uint32_t sum = 0;
#pragma clang loop unroll(full)
        for (int row = 0; row < 8; row++) {
            sum += row <= column ? byte_product(a, row, b, column - row) : 0;
        }
        if (column < 4) {
            low += (uint64_t)sum << 8 * column;
        } else {
            high += sum << 8 * (column - 4);
        }
    }
    return (uint64_t)(high + (uint32_t)(low >> 32)) << 32 | (uint32_t)low;
}

/* Long division, a bit of the quotient at a time. */
static __noinline uint64_t divide(uint64_t a, uint64_t b, int gives_remainder)
{
    if (b == 0) {
        pim_engine_fault("division by zero");
    }
    uint64_t quotient = 0;
    for (int shift = a >= b ? __builtin_clzll(b) - __builtin_clzll(a) : -1; shift >= 0; shift--) {
        quotient <<= 1;
        if (a >= b << shift) {
            a -= b << shift;
            quotient |= 1;
        }
    }
    return gives_remainder ? a : quotient;
}

uint64_t __udivdi3(uint64_t a, uint64_t b)
{
    return divide(a, b, 0);
}

uint64_t __umoddi3(uint64_t a, uint64_t b)
{
    return divide(a, b, 1);
}

static uint64_t negate_if(uint64_t value, int negate)
{
    return negate ? 0 - value : value;
}

static uint64_t magnitude(int64_t value)
{
    return negate_if((uint64_t)value, value < 0);
}

int64_t __divdi3(int64_t a, int64_t b)
{
    return (int64_t)negate_if(divide(magnitude(a), magnitude(b), 0), (a < 0) != (b < 0));
}

int64_t __moddi3(int64_t a, int64_t b)
{
    return (int64_t)negate_if(divide(magnitude(a), magnitude(b), 1), a < 0);
}
