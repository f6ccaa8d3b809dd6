#include "pool.h"

PIM_HAL_STATE PIM_HAL_DMA_ALIGNED uint32_t pim_pool[POOL_WORDS + ZERO_WORDS];
PIM_HAL_STATE pool_counts_t pim_pool_counts;

/* For pim_stats, after `pages` have left the state `from`. Every tasklet needs this lock, so it
 * covers as little as it can. Two of them may race to note the least count. */
PIM_INLINE void count_pages(uint32_t pages, page_state_t from)
{
    uint32_t gained = from == TAKEN ? pages : 0 - pages;
    pim_hal_lock(PIM_LOCK_PAGE_COUNT);
    uint32_t free_pages = pim_pool_counts.free_pages + gained;
    pim_pool_counts.free_pages = (uint16_t)free_pages;
    pim_hal_unlock(PIM_LOCK_PAGE_COUNT);
    if (from != TAKEN) {
        pim_pool_counts.takes[pim_hal_tasklet()]++;
        if (free_pages < pim_hal_peek(&pim_pool_counts.fewest_pages)) {
            pim_hal_poke(&pim_pool_counts.fewest_pages, (uint16_t)free_pages);
        }
    }
}

/* Each word changes under one of the shared locks, so tasklets in different words seldom wait.
 *
 * It works from the top down. A search goes upwards, so if it comes during a long claim it still
 * sees the claim's first pages as free, and competes for the same place. The other way round, it
 * would start a block in the middle of the claim, and both would leave a hole.
 *
 * A claim that meets a taken page turns into the opposite call for the pages that it has taken so
 * far. That is a loop and not a second call, because a DPU's stack has no room for recursion. */
PIM_HAL_SMALL bool pim_pool_flip(uint32_t first, uint32_t end, page_state_t from)
{
    uint32_t pages = end - first; /* becomes 0 if it has to give up */
    uint32_t reached = end;
    do { /* [reached, end) is done */
        uint32_t index = (reached - 1) / WORD_BITS;
        uint32_t mask = ALL_BITS >> (0 - reached) % WORD_BITS;
        if (PIM_HAL_USUALLY(first >= index * WORD_BITS)) {
            mask &= ALL_BITS << first % WORD_BITS;
        }
        pim_hal_lock(index % PIM_HAL_LOCKS);
        uint32_t word = pim_pool[index];
        if (PIM_HAL_RARELY(((word ^ (uint32_t)from) & mask) != 0)) {
            first = reached; /* from here on, it is pool_give(reached, end) */
            reached = end;
            from = TAKEN;
            pages = 0;
        } else {
            pim_hal_poke(&pim_pool[index], word ^ mask);
            reached = index * WORD_BITS;
        }
        pim_hal_unlock(index % PIM_HAL_LOCKS);
    } while (reached > first);
    count_pages(pages, from);
    return pages != 0;
}

PIM_HAL_SMALL uint32_t pim_pool_find(uint32_t page, uint32_t pages)
{
    page = page > first_page() ? page : first_page();
    uint32_t row = 0;                               /* the free pages just below this word */
    uint32_t wanted = ALL_BITS << page % WORD_BITS; /* leaves out those below the start */
    for (page -= page % WORD_BITS; page < pim_layout.end_page; page += WORD_BITS) {
        uint32_t word = pim_hal_peek(&pim_pool[page / WORD_BITS]) & wanted;
        wanted = ALL_BITS;
        if (word == 0) {
            row = 0;
        } else if (word == ALL_BITS) {
            row += WORD_BITS;
            if (row >= pages) {
                return page + WORD_BITS - row;
            }
        } else if (row + trailing_ones(word) >= pages) {
            return page - row;
        } else {
            row = pim_hal_clz(~word);
            /* `starts` has the first page of each row of `length` that lies inside the word. */
            uint32_t starts = pim_hal_popcount(word) >= pages ? word : 0;
            for (uint32_t length = 1; starts != 0; length++, starts &= starts >> 1) {
                if (length == pages) {
                    return page + lowest_bit(starts);
                }
            }
        }
    }
    return 0;
}

/* A big request, for more than a few pages, waits its turn and gets the lowest fit. So requests at
 * the same moment leave the free space in one piece, as they would one after the other.
 *
 * A small one gets the first fit from its arena's next page on, or else the lowest. Arenas that
 * want the same pages move apart, each into a lane of a few pages: the loser of a race skips one
 * lane for each arena up to its own, and whenever its lane is used up it skips those of all the
 * others. A lane is a multiple of the request, so that more requests of that size leave no holes.
 */
PIM_HAL_SMALL uint32_t pim_pool_search(pim_arena_t *arena, uint32_t pages)
{
    uint32_t lane = 0; /* its pages; a big request has none */
    uint32_t page = 0;
    if (pages > pim_layout.few_pages) {
        pim_hal_lock(PIM_LOCK_BACK_END);
    } else {
        lane = pages << (pim_hal_clz(pages) - pim_hal_clz(pim_layout.few_pages));
        page = arena->next_page + pim_hal_mul8(lane, arena->lanes);
    }
    for (;;) {
        uint32_t from = page;
        page = pim_pool_find(from, pages);
        if (page != 0) {
            if (pool_claim(page, page + pages)) {
                break;
            }
            page += pim_hal_mul8(lane, arena->id + 1u);
            arena->lanes = pim_layout.arenas;
        } else if (from == 0) {
            break;
        }
    }
    if (lane == 0) {
        pim_hal_unlock(PIM_LOCK_BACK_END);
    }
    return page;
}
