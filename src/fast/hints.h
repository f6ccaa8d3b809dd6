/* Where in the pool to look. A word's hint is the length of the longest row of free pages that
 * starts in it, up to MAX_HINT. So a search reads one integer for each 512 KB, and then only a
 * word that has room.
 *
 * Hints are only advice: no lock covers them, and a search that they fail is repeated without them.
 * Each arena lets one word's hint fall behind, that of its recent word, and renews it when it moves
 * on. It may also set that hint to 0, to keep other arenas out of the word for a while. */
#ifndef PIM_FAST_HINTS_H
#define PIM_FAST_HINTS_H

#include "pool.h"

#define MAX_HINT (WORD_BITS + 1) /* so that a hint depends on its word and the next alone */
#define NO_WORD POOL_WORDS

static inline void set_hint(uint32_t word, uint32_t pages)
{
    pim_hal_poke(&pool()->hints.each[word], (uint8_t)pages);
}

static inline uint32_t hint_of(uint32_t word)
{
    return pim_hal_peek(&pool()->hints.each[word]);
}

/* The first of the fours of hints from `four` on that has one of `least` or more. Adding 128 -
 * `least` to a hint sets its top bit if it is that high, and never carries. */
static inline uint32_t next_four(uint32_t four, uint32_t least)
{
    const uint32_t each_byte = 0x01010101u;
    uint32_t *hints = &pool()->hints.by_four[four];
    while (((pim_hal_peek(hints) + (128 - least) * each_byte) & 128 * each_byte) == 0) {
        hints = pim_hal_keep(hints + 1);
    }
    return (uint32_t)(hints - pool()->hints.by_four);
}

/* The first word from `word` on with a hint of `least` or more. NO_WORD has the highest hint. */
static inline uint32_t next_candidate(uint32_t word, uint32_t least)
{
    for (;; word++) {
        if (word % 4 == 0) {
            word = 4 * next_four(word / 4, least);
        }
        if (hint_of(word) >= least) {
            return word;
        }
    }
}

/* The first page of the lowest row of `pages` free ones that starts in `word`. If there is none,
 * gives 0 and renews the word's hint. */
uint32_t pim_fast_find_in_word(uint32_t word, uint32_t pages);

/* The first page of a row of `pages` free ones, or 0: in the arena's recent word if it has one, and
 * else the lowest. Its word is the recent one afterwards. */
uint32_t pim_fast_find_row(arena_t *arena, uint32_t pages);

/* Renews the hints that changes of the arena's recent word have outdated, and moves that on. */
void pim_fast_renew_hints(arena_t *arena, uint32_t next_word);

static inline void set_recent_word(arena_t *arena, uint32_t word)
{
    if (PIM_HAL_RARELY(arena->recent_word != word)) {
        pim_fast_renew_hints(arena, word);
    }
}

/* Gives back pages that the arena had. It will look for its next ones no higher than these. */
static inline void pool_give(arena_t *arena, uint32_t page, uint32_t pages)
{
    uint32_t word = page / WORD_BITS;
    pim_fast_pool_add(page, page + pages);
    if (PIM_HAL_RARELY(page % WORD_BITS + pages > WORD_BITS)) {
        set_recent_word(arena, (page + pages - 1) / WORD_BITS);
    }
    set_recent_word(arena, word);
    if (PIM_HAL_RARELY(word < arena->home_word)) {
        arena->home_word = (uint16_t)word;
    }
}

#endif
