#include "hints.h"

/* A tasklet that keeps coming for small spans gets a word to itself, so that tasklets do not meet.
 * That spreads the heap's blocks, so the pool must have a few words to spare for each tasklet. */
#define SMALL_SPAN_PAGES 8u
#define FREQUENT_CALLS 1u
#define ROOMY_PAGES (4 * WORD_BITS)

PIM_HAL_NOINLINE uint32_t pim_fast_find_in_word(uint32_t word, uint32_t pages)
{
    uint32_t longest = 0;
    for (uint32_t bits = pool_word(word); bits != 0;) {
        uint32_t stretch = only_lowest_stretch(bits);
        uint32_t length = pim_hal_popcount(stretch);
        if (length < pages && has_bit(stretch, WORD_BITS - 1)) {
            length += pool_free_from_word(word + 1, pages);
        }
        if (length >= pages) {
            return word * WORD_BITS + lowest_bit(bits);
        }
        longest = length > longest ? length : longest;
        bits ^= stretch;
    }
    set_hint(word, pim_min(longest, MAX_HINT));
    return 0;
}

static PIM_HAL_SMALL void renew_hint(uint32_t word)
{
    set_hint(word, MAX_HINT);
    if (pool_word(word) != ALL_BITS) {
        (void)pim_fast_find_in_word(word, MAX_HINT);
    }
}

/* For a row that may start in the word before. A hint of 0 there stays: that word is full, or
 * another arena will renew it. Page 0 is never free, so there is such a word. */
static inline void renew_hint_before(uint32_t word)
{
    if (has_bit(pool_word(word), 0) && hint_of(word - 1) != 0) {
        renew_hint(word - 1);
    }
}

PIM_HAL_NOINLINE void pim_fast_renew_hints(arena_t *arena, uint32_t next_word)
{
    uint32_t word = arena->recent_word;
    arena->recent_word = (uint16_t)next_word;
    if (pool_word(word) == 0) {
        set_hint(word, 0);
        return;
    }
    renew_hint(word);
    renew_hint_before(word);
}

static inline bool deserves_own_word(const arena_t *arena, uint32_t pages)
{
    return pages <= SMALL_SPAN_PAGES && arena->pool_calls >= FREQUENT_CALLS &&
           pim_hal_peek(&pool()->left_pages) >= ROOMY_PAGES * PIM_HAL_TASKLETS;
}

/* Hides a word from other searches. False if one of them has just done so. */
static inline bool reserve_word(uint32_t word, uint32_t least)
{
    pim_hal_lock(word % POOL_STRIPES);
    bool first = hint_of(word) >= least;
    set_hint(word, 0);
    pim_hal_unlock(word % POOL_STRIPES);
    return first;
}

PIM_HAL_NOINLINE uint32_t pim_fast_find_row(arena_t *arena, uint32_t pages)
{
    uint32_t page = 0;
    if (pool_word(arena->recent_word) == 0) {
        set_hint(arena->recent_word, 0);
    } else if ((page = pim_fast_find_in_word(arena->recent_word, pages)) != 0) {
        return page;
    } else {
        renew_hint_before(arena->recent_word);
    }
    bool keep = deserves_own_word(arena, pages);
    uint32_t least = pim_min(pages, MAX_HINT);
    for (uint32_t word = 0; page == 0; word++) {
        word = next_candidate(word, least);
        if (word == NO_WORD) {
            if (least == 0 || pool_free_pages() < pages) {
                break;
            }
            word = least = 0; /* once more, without the hints */
        }
        if (keep && !reserve_word(word, least)) {
            continue;
        }
        arena->recent_word = (uint16_t)word;
        uint32_t bits = pool_word(word);
        page = pages == 1 && bits != 0 ? word * WORD_BITS + lowest_bit(bits)
                                       : pim_fast_find_in_word(word, pages);
    }
    return page;
}
