/* The pool of free pages: a bitmap in WRAM, so it needs no DMA, and neighbours merge by being
 * neighbours.
 *
 * No lock covers all of it. A word changes under the lock of its stripe, for a few instructions.
 * Searches read without a lock, and then claim what they found, word by word.
 *
 * An arena looks in its home word first. Otherwise it takes the lowest fit, which hints.h finds. */
#ifndef PIM_FAST_POOL_H
#define PIM_FAST_POOL_H

#include "state.h"

typedef struct {
    uint32_t first;
    uint32_t pages; /* 0: none */
} extent_t;

static inline uint32_t pool_word(uint32_t word)
{
    return pim_hal_peek(&pool()->words[word]);
}

static inline bool pool_has(uint32_t page)
{
    return has_bit(pool_word(page / WORD_BITS), page % WORD_BITS);
}

static inline uint32_t pool_free_pages(void)
{
    uint32_t pages = 0;
    for (uint32_t stripe = 0; stripe < POOL_STRIPES; stripe++) {
        pages += pim_hal_peek(&pool()->free_by_stripe[stripe]);
    }
    return pages;
}

/* The free pages in a row from the start of `word`, counted until there are `enough`. */
static inline uint32_t pool_free_from_word(uint32_t word, uint32_t enough)
{
    uint32_t pages = 0;
    uint32_t bits = pool_word(word);
    for (; bits == ALL_BITS && pages < enough; bits = pool_word(++word)) {
        pages += WORD_BITS;
    }
    return pages + trailing_ones(bits);
}

/* A word of the bitmap, with its stripe locked. */
typedef struct {
    uint32_t *bits;
    uint32_t *free_in_stripe;
    uint32_t stripe;
} locked_word_t;

/* The addresses are worked out first, to keep the time under the lock short. */
static inline locked_word_t lock_word(uint32_t word)
{
    uint32_t stripe = word % POOL_STRIPES;
    locked_word_t locked = {pim_hal_keep(&pool()->words[word]),
                            pim_hal_keep(&pool()->free_by_stripe[stripe]), stripe};
    pim_hal_lock(stripe);
    return locked;
}

static inline void unlock_word(locked_word_t word)
{
    pim_hal_unlock(word.stripe);
}

/* Inverts the bits of `mask`. `gained` is how many pages that frees: negative, modulo 2^32, for a
 * take. */
static inline void flip_and_unlock(locked_word_t word, uint32_t mask, uint32_t gained)
{
    pim_hal_poke(word.bits, *word.bits ^ mask);
    pim_hal_poke(word.free_in_stripe, *word.free_in_stripe + gained);
    unlock_word(word);
}

/* After a take: keeps the figures that pim_stats and the choice of a span go by. */
static inline void pool_count_take(arena_t *arena)
{
    uint32_t left = pool_free_pages();
    arena->pool_calls++;
    pim_hal_poke(&pool()->left_pages, (uint16_t)left);
    if (left < pim_hal_peek(&pool()->fewest_pages)) {
        pim_hal_poke(&pool()->fewest_pages, (uint16_t)left);
    }
}

/* ---- For a caller that holds the arena's latch, or is alone in the allocator ---- */

/* Takes exactly these pages of the bank, if all are free. */
bool pim_fast_pool_claim(arena_t *arena, uint32_t page, uint32_t pages);

/* Puts the pages [page, end) into the pool, with the highest hints. */
void pim_fast_pool_add(uint32_t page, uint32_t end);

#endif
