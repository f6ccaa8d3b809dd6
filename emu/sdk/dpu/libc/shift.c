/* The 64-bit shifts that the compiler calls when it optimises for size. */
#include <stdint.h>

static uint64_t join(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

uint64_t __ashldi3(uint64_t value, int count)
{
    uint32_t high = (uint32_t)(value >> 32);
    uint32_t low = (uint32_t)value;
    return count >= 32 ? join(low << (count - 32), 0)
                       : join(high << count | low >> 1 >> (31 - count), low << count);
}

uint64_t __lshrdi3(uint64_t value, int count)
{
    uint32_t high = (uint32_t)(value >> 32);
    uint32_t low = (uint32_t)value;
    return count >= 32 ? join(0, high >> (count - 32))
                       : join(high >> count, low >> count | high << 1 << (31 - count));
}

uint64_t __ashrdi3(uint64_t value, int count)
{
    uint64_t sign = 0 - (value >> 63);
    return __lshrdi3(value ^ sign, count) ^ sign;
}
