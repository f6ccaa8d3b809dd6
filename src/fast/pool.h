/* The pool of free pages: first fit over a bitmap in WRAM, so it needs no DMA, and neighbours
 * merge by being neighbours. A function that does not take the pool's lock is for a caller that
 * holds it, or is alone in the allocator. Taking and giving are inline, so that a refill and a free
 * make no call. */
#ifndef PIM_FAST_POOL_H
#define PIM_FAST_POOL_H

#include "state.h"

typedef struct {
    uint32_t page;
    uint32_t count; /* 0: none */
} extent_t;

static inline bool pool_has(uint32_t page)
{
    return (fast()->free_pages[page / WORD_BITS] >> (page % WORD_BITS) & 1) != 0;
}

static inline uint32_t pool_peak_pages(void)
{
    uint32_t used = fast()->pool.used_pages;
    return used > fast()->pool.peak_pages ? used : fast()->pool.peak_pages;
}

/* Inverts the bits of pages that are all free or all in use; `count` is not 0. */
static inline void pool_flip(uint32_t page, uint32_t count)
{
    do {
        uint32_t step = pim_min(count, WORD_BITS - page % WORD_BITS);
        fast()->free_pages[page / WORD_BITS] ^= ~0u >> (0 - step) % WORD_BITS << page % WORD_BITS;
        page += step;
        count -= step;
    } while (count != 0);
}

static inline uint32_t first_page_of(const uint32_t *word)
{
    return (uint32_t)(word - fast()->free_pages) * WORD_BITS;
}

/* The first of the lowest `count` free pages in a row from this word on, or 0. */
static inline uint32_t pool_find(const uint32_t *word, uint32_t count)
{
    uint32_t carried = 0; /* free pages in a row that end where this word starts */
    do {
        uint32_t bits = *word;
        if (carried + pim_hal_popcount(bits & ~(bits + 1)) >= count) {
            return first_page_of(word) - carried;
        }
        carried += WORD_BITS;
        if (bits != ~0u) {
            carried = pim_hal_clz(~bits);
            if (pim_hal_popcount(bits) < count) {
                continue;
            }
            /* Each step clears the last bit of every stretch. */
            for (uint32_t left = count; bits != 0; bits &= bits >> 1) {
                if (--left == 0) {
                    return first_page_of(word) + lowest_bit(bits);
                }
            }
        }
    } while (word++ != fast()->pool.last);
    return 0;
}

/* The lowest `pages` free pages in a row. For one page, also up to `reach` more that follow it in
 * its bitmap word. Takes the lock itself; all tasklets queue there, so it does little inside. */
static inline extent_t pool_take(uint32_t pages, uint32_t reach)
{
    extent_t taken;
    pim_hal_lock(POOL_LOCK);
    uint32_t *word = fast()->pool.lowest;
    uint32_t bits = *word;
    if (bits == 0) {
        do {
            if (word == fast()->pool.last) {
                break;
            }
            fast()->pool.lowest = ++word;
            bits = *word;
        } while (bits == 0);
    }
    if (pages == 1) {
        uint32_t lowest = bits & (0 - bits);
        uint32_t chosen = lowest_stretch(bits) & ((lowest << reach << 1) - 1);
        *word = bits ^ chosen;
        taken.count = pim_hal_popcount(chosen);
        fast()->pool.used_pages += taken.count;
        pim_hal_unlock(POOL_LOCK);
        taken.page = first_page_of(word) + pim_hal_popcount(lowest - 1);
        return taken;
    }
    taken = (extent_t){pool_find(word, pages), 0};
    if (taken.page != 0) {
        pool_flip(taken.page, taken.count = pages);
        fast()->pool.used_pages += pages;
    }
    pim_hal_unlock(POOL_LOCK);
    return taken;
}

/* Takes the lock itself. */
static inline void pool_give(uint32_t page, uint32_t count)
{
    pim_hal_lock(POOL_LOCK);
    uint32_t *word = &fast()->free_pages[page / WORD_BITS];
    fast()->pool.lowest = word < fast()->pool.lowest ? word : fast()->pool.lowest;
    fast()->pool.peak_pages = pool_peak_pages();
    fast()->pool.used_pages -= count;
    pool_flip(page, count);
    pim_hal_unlock(POOL_LOCK);
}

/* Takes exactly these pages, if all are free. They may lie outside the heap. */
bool pim_fast_pool_claim(uint32_t page, uint32_t count);

/* pool_give, for callers that can afford a call. */
void pim_fast_pool_give(uint32_t page, uint32_t count);

#endif
