/* The part of the HAL that is the same in every port for a host; src/hal.h describes it. */
#ifndef PIM_DEVICE_HAL_HOST_H
#define PIM_DEVICE_HAL_HOST_H

#include <stdint.h>

static inline uint32_t pim_hal_clz(uint32_t word)
{
    return word != 0 ? (uint32_t)__builtin_clz(word) : 32;
}

static inline uint32_t pim_hal_popcount(uint32_t word)
{
    return (uint32_t)__builtin_popcount(word);
}

static inline uint32_t pim_hal_mul8(uint32_t a, uint32_t b)
{
    return (a & UINT8_MAX) * (b & UINT8_MAX);
}

#endif
