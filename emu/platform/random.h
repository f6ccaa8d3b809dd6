/* Seeded random numbers that are the same on every host (Steele, Lea and Flood's SplitMix64). */
#ifndef PIM_PLATFORM_RANDOM_H
#define PIM_PLATFORM_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} pim_random_t;

static inline pim_random_t pim_random_seeded(uint64_t seed)
{
    return (pim_random_t){seed};
}

static inline uint64_t pim_random_next(pim_random_t *random)
{
    uint64_t mixed = random->state += UINT64_C(0x9e3779b97f4a7c15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
    return mixed ^ mixed >> 31;
}

/* From 0 to limit - 1. */
static inline uint32_t pim_random_below(pim_random_t *random, uint32_t limit)
{
    return (uint32_t)((pim_random_next(random) >> 32) * limit >> 32);
}

#endif
