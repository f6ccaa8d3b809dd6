#include "pool.h"

PIM_HAL_NOINLINE void pim_fast_flip_bits(uint32_t *words, uint32_t first, uint32_t count)
{
    uint32_t last = first + count - 1;
    uint32_t *word = &words[first / WORD_BITS];
    uint32_t mask = ~0u << (first % WORD_BITS);
    for (; word != &words[last / WORD_BITS]; word++) {
        *word ^= mask;
        mask = ~0u;
    }
    *word ^= mask & ~(~1u << (last % WORD_BITS));
}

/* The bits of `bits`, which is not all ones, at which `count` set bits in a row start. Each step
 * doubles the length that is known, so there are at most five. */
static uint32_t stretch_starts(uint32_t bits, uint32_t count)
{
    for (uint32_t known = 1; known < count && bits != 0; known += known) {
        bits &= bits >> pim_min(known, count - known);
    }
    return bits;
}

static uint32_t find(uint32_t count)
{
    uint32_t carried = 0; /* free pages in a row that end where this word starts */
    for (uint32_t word = pool_lowest_word(); word < pim_fast.pool.end; word++) {
        uint32_t bits = pim_fast.free_pages[word];
        if (bits == 0) {
            carried = 0;
            continue;
        }
        uint32_t leading = pim_hal_popcount(bits & ~(bits + 1));
        if (carried + leading >= count) {
            return word * WORD_BITS - carried;
        }
        if (leading == WORD_BITS) {
            carried += WORD_BITS;
            continue;
        }
        uint32_t starts = stretch_starts(bits, count);
        if (starts != 0) {
            return word * WORD_BITS + lowest_bit(starts);
        }
        carried = pim_hal_clz(~bits);
    }
    return 0;
}

static void remove_pages(uint32_t page, uint32_t count)
{
    pim_fast_flip_bits(pim_fast.free_pages, page, count);
    pim_fast.pool.used_pages += count;
}

uint32_t pim_fast_pool_take(uint32_t count)
{
    pim_hal_lock(POOL_LOCK);
    uint32_t page = find(count);
    if (page != 0) {
        remove_pages(page, count);
    }
    pim_hal_unlock(POOL_LOCK);
    return page;
}

bool pim_fast_pool_claim(uint32_t page, uint32_t count)
{
    uint32_t found = 0;
    pim_hal_lock(POOL_LOCK);
    while (found < count && page + found < BANK_PAGES && pool_has(page + found)) {
        found++;
    }
    if (found == count) {
        remove_pages(page, count);
    }
    pim_hal_unlock(POOL_LOCK);
    return found == count;
}

void pim_fast_pool_give(uint32_t page, uint32_t count)
{
    pim_hal_lock(POOL_LOCK);
    pim_fast_flip_bits(pim_fast.free_pages, page, count);
    pim_fast.pool.lowest = pim_min(pim_fast.pool.lowest, page / WORD_BITS);
    pim_fast.pool.peak_pages = pool_peak_pages();
    pim_fast.pool.used_pages -= count;
    pim_hal_unlock(POOL_LOCK);
}
