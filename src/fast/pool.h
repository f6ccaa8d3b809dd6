/* The pool of free pages. It is a bitmap in WRAM, so it needs no DMA, and free neighbours merge by
 * being neighbours. A search reads it with no lock, and then claims what it found. */
#ifndef PIM_FAST_POOL_H
#define PIM_FAST_POOL_H

#include "state.h"

#define POOL_WORDS (PIM_HAL_BANK_BYTES / PIM_PAGE_BYTES / WORD_BITS)
#define ZERO_WORDS 6u

/* 1: a free page. The words after the bank's stay 0, and serve as a source for DMA too. */
extern PIM_HAL_STATE PIM_HAL_DMA_ALIGNED uint32_t pim_pool[POOL_WORDS + ZERO_WORDS];

/* For pim_stats. */
typedef struct {
    uint16_t free_pages;
    uint16_t fewest_pages; /* the least that free_pages has been */
    uint32_t takes[PIM_HAL_TASKLETS];
} pool_counts_t;

extern PIM_HAL_STATE pool_counts_t pim_pool_counts;

typedef enum { TAKEN = 0, FREE = -1 } page_state_t; /* as a word of the bitmap has it */

/* Inverts the pages [first, end), at least one, if all of them are in the state `from`. Otherwise
 * gives false. */
bool pim_pool_flip(uint32_t first, uint32_t end, page_state_t from);

/* The start of the first row of `pages` free ones from `page` on, or 0. */
uint32_t pim_pool_find(uint32_t page, uint32_t pages);

/* As pool_take, when the pages at the arena's `next_page` will not do. */
uint32_t pim_pool_search(pim_arena_t *arena, uint32_t pages);

/* Puts the pages [first, end), at least one, into the pool. */
PIM_INLINE void pool_give(uint32_t first, uint32_t end)
{
    bool were_taken = pim_pool_flip(first, end, TAKEN);
    PIM_HAL_ASSERT(were_taken);
}

/* Takes all of the pages [first, end), or none. */
PIM_INLINE bool pool_claim(uint32_t first, uint32_t end)
{
    return pim_pool_flip(first, end, FREE);
}

/* Takes `pages` in a row, for an arena that the caller is inside. Gives the first, or 0. */
PIM_INLINE uint32_t pool_take(pim_arena_t *arena, uint32_t pages)
{
    uint32_t page = arena->next_page;
    if (PIM_HAL_RARELY(pages > pim_layout.few_pages) ||
        PIM_HAL_RARELY(!pool_claim(page, page + pages))) {
        page = pim_pool_search(arena, pages);
    }
    if (PIM_HAL_USUALLY(page != 0)) {
        arena->next_page = (uint16_t)(page + pages);
    }
    return page;
}

static inline bool pool_has(uint32_t page)
{
    return has_bit(pim_pool, page);
}

static inline const void *pool_zeros(void)
{
    return &pim_pool[POOL_WORDS];
}

#endif
