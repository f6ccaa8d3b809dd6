/* Choosing pages from the pool, for a caller that holds the arena's latch. */
#ifndef PIM_FAST_TAKE_H
#define PIM_FAST_TAKE_H

#include "hints.h"

/* From `pages` to `pages + reach` of the lowest free pages of the home word, if they lie in a row.
 * That is quick enough to choose under the lock, where it cannot lose a race. */
static inline extent_t take_at_home(arena_t *arena, uint32_t pages, uint32_t reach)
{
    uint32_t word = arena->home_word;
    uint32_t more = (pages - 1 + reach) % WORD_BITS; /* no word has enough for a larger one */
    set_recent_word(arena, word);
    if (PIM_HAL_RARELY(pool_word(word) == 0)) {
        return (extent_t){0, 0};
    }
    locked_word_t locked = lock_word(word);
    uint32_t bits = *locked.bits;
    uint32_t within_reach = (only_lowest_bit(bits) << more << 1) - 1;
    uint32_t chosen = only_lowest_stretch(bits) & within_reach;
    uint32_t count = pim_hal_popcount(chosen);
    if (PIM_HAL_RARELY(count < pages)) {
        unlock_word(locked);
        return (extent_t){0, 0};
    }
    flip_and_unlock(locked, chosen, 0 - count);
    return (extent_t){word * WORD_BITS + lowest_bit(bits), count};
}

/* `pages` free pages in a row. For one page, also up to `reach` more that follow it in its word. */
static inline extent_t pool_take(arena_t *arena, uint32_t pages, uint32_t reach)
{
    extent_t taken;
    while (PIM_HAL_RARELY((taken = take_at_home(arena, pages, reach)).pages == 0)) {
        taken.first = pim_fast_find_row(arena, pages);
        if (taken.first == 0) {
            return taken;
        }
        bool claimed = pages > 1 && pim_fast_pool_claim(arena, taken.first, pages);
        arena->home_word = arena->recent_word;
        if (claimed) {
            taken.pages = pages;
            break;
        }
    }
    pool_count_take(arena);
    return taken;
}

#endif
