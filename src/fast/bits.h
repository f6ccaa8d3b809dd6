/* Words as sets of bits, numbered from the least significant. A stretch is a row of set bits. */
#ifndef PIM_FAST_BITS_H
#define PIM_FAST_BITS_H

#include "../hal.h"

#define WORD_BITS 32u
#define ALL_BITS UINT32_MAX

/* `count` is from 1 to WORD_BITS - first. */
static inline uint32_t bit_range(uint32_t first, uint32_t count)
{
    return ALL_BITS >> (WORD_BITS - count) << first;
}

static inline bool has_bit(uint32_t word, uint32_t bit)
{
    return (word >> bit & 1) != 0;
}

static inline uint32_t only_lowest_bit(uint32_t word)
{
    return word & (0 - word);
}

static inline uint32_t only_lowest_stretch(uint32_t word)
{
    return word & ~(word + only_lowest_bit(word));
}

/* `word` is not 0. */
static inline uint32_t lowest_bit(uint32_t word)
{
    return pim_hal_popcount(only_lowest_bit(word) - 1);
}

/* The length of the stretch that starts at bit 0. */
static inline uint32_t trailing_ones(uint32_t word)
{
    return pim_hal_popcount(word & ~(word + 1));
}

#endif
