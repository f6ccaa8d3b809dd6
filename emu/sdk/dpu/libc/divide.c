/* The 64-bit divisions that the compiler calls. */
#include <pim_engine.h>

uint64_t __udivdi3(uint64_t a, uint64_t b);
uint64_t __umoddi3(uint64_t a, uint64_t b);
int64_t __divdi3(int64_t a, int64_t b);
int64_t __moddi3(int64_t a, int64_t b);

__noinline uint64_t __udivdi3(uint64_t a, uint64_t b)
{
    if (b == 0) {
        pim_engine_fault("division by zero");
    }
    uint64_t bit = 1;
    for (; b <= a >> 1; b <<= 1) {
        bit <<= 1;
    }
    uint64_t quotient = 0;
    for (; bit != 0; bit >>= 1, b >>= 1) {
        if (a >= b) {
            a -= b;
            quotient |= bit;
        }
    }
    return quotient;
}

uint64_t __umoddi3(uint64_t a, uint64_t b)
{
    return a - __udivdi3(a, b) * b;
}

static uint64_t negate_if(uint64_t value, int negate)
{
    return negate ? 0 - value : value;
}

int64_t __divdi3(int64_t a, int64_t b)
{
    uint64_t quotient = __udivdi3(negate_if((uint64_t)a, a < 0), negate_if((uint64_t)b, b < 0));
    return (int64_t)negate_if(quotient, (a < 0) != (b < 0));
}

int64_t __moddi3(int64_t a, int64_t b)
{
    return (int64_t)((uint64_t)a - (uint64_t)__divdi3(a, b) * (uint64_t)b);
}
