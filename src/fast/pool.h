/* The pool of free pages: first fit over a bitmap in WRAM, so it needs no DMA, and neighbours
 * merge by being neighbours. */
#ifndef PIM_FAST_POOL_H
#define PIM_FAST_POOL_H

#include "state.h"

typedef struct {
    uint32_t page;
    uint32_t count; /* 0: none */
} extent_t;

/* These three are for a caller that holds the pool's lock or is alone in the allocator. */

static inline bool pool_has(uint32_t page)
{
    return (pim_fast.free_pages[page / WORD_BITS] >> (page % WORD_BITS) & 1) != 0;
}

static inline uint32_t pool_peak_pages(void)
{
    uint32_t used = pim_fast.pool.used_pages;
    return used > pim_fast.pool.peak_pages ? used : pim_fast.pool.peak_pages;
}

/* The first bitmap word with a free page, or pool.end. */
static inline uint32_t pool_lowest_word(void)
{
    uint32_t word = pim_fast.pool.lowest;
    while (pim_fast.free_pages[word] == 0 && word != pim_fast.pool.end) {
        pim_fast.pool.lowest = ++word;
    }
    return word;
}

/* The lowest free page, and up to 2^shift - 1 that follow it in its bitmap word. Inline because
 * all tasklets queue here: only what must be is done under the lock. */
static inline extent_t pool_take_lowest(uint32_t shift)
{
    uint32_t reach = (1u << shift) - 1;
    pim_hal_lock(POOL_LOCK);
    uint32_t word = pool_lowest_word();
    uint32_t bits = pim_fast.free_pages[word];
    uint32_t lowest = bits & (0 - bits);
    uint32_t taken = lowest_stretch(bits) & ((lowest << reach << 1) - 1);
    uint32_t count = pim_hal_popcount(taken);
    pim_fast.free_pages[word] = bits ^ taken;
    pim_fast.pool.used_pages += count;
    pim_hal_unlock(POOL_LOCK);
    return (extent_t){word * WORD_BITS + pim_hal_popcount(lowest - 1), count};
}

/* The first of the lowest `count` free pages in a row, or 0. */
uint32_t pim_fast_pool_take(uint32_t count);

/* Takes exactly these pages, if all are free. They may lie outside the heap. */
bool pim_fast_pool_claim(uint32_t page, uint32_t count);

void pim_fast_pool_give(uint32_t page, uint32_t count);

#endif
