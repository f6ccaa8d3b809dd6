#include "hints.h"

PIM_HAL_STATE pool_t pim_fast_pool;

/* How many of the pages [page, end) lie in the first one's word. */
static inline uint32_t pages_in_word(uint32_t page, uint32_t end)
{
    return pim_min(end - page, WORD_BITS - page % WORD_BITS);
}

PIM_HAL_NOINLINE void pim_fast_pool_add(uint32_t page, uint32_t end)
{
    PIM_HAL_ASSERT(page >= first_page() && page < end && end <= end_page());
    do {
        uint32_t word = page / WORD_BITS;
        uint32_t count = pages_in_word(page, end);
        uint32_t mask = bit_range(page % WORD_BITS, count);
        locked_word_t locked = lock_word(word);
        PIM_HAL_ASSERT((pool_word(word) & mask) == 0);
        flip_and_unlock(locked, mask, count);
        set_hint(word, MAX_HINT);
        page += count;
    } while (page != end);
}

PIM_HAL_SMALL bool pim_fast_pool_claim(arena_t *arena, uint32_t first, uint32_t pages)
{
    uint32_t end = first + pages;
    uint32_t page = first;
    do {
        uint32_t word = page / WORD_BITS;
        uint32_t count = pages_in_word(page, end);
        uint32_t mask = bit_range(page % WORD_BITS, count);
        locked_word_t locked = lock_word(word);
        if ((*locked.bits & mask) != mask) {
            unlock_word(locked);
            if (page != first) {
                pim_fast_pool_add(first, page);
            }
            return false;
        }
        flip_and_unlock(locked, mask, 0 - count);
        set_recent_word(arena, word);
        page += count;
    } while (page != end);
    return true;
}
