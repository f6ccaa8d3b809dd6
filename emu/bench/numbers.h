/* Sorting measurements, and finding their percentiles. */
#ifndef PIM_BENCH_NUMBERS_H
#define PIM_BENCH_NUMBERS_H

#include <stdint.h>
#include <stdlib.h>

static inline int pim_compare_numbers(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a;
    uint32_t second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

/* Sorts from the lowest to the highest. */
static inline void pim_sort_numbers(uint32_t *numbers, size_t count)
{
    qsort(numbers, count, sizeof *numbers, pim_compare_numbers);
}

/* The place, from 1, of a percentile among `count` sorted values; 0 if there are none. */
static inline size_t pim_percentile_rank(size_t count, size_t percent)
{
    return (count * percent + 99) / 100;
}

#endif
