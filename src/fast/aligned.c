/* pim_aligned_alloc. Spans start on a page, so a slot is aligned as well as its size is. */
#include "arena.h"
#include "hints.h"
#include "large.h"

/* `step` is a power of two. A row that starts in `word` may first be aligned just after it. */
static inline uint32_t claim_near_word(arena_t *arena, uint32_t word, uint32_t step, uint32_t pages)
{
    uint32_t last = pim_min(pim_round_up((word + 1) * WORD_BITS, step), BANK_PAGES - 1);
    for (uint32_t page = pim_round_up(word * WORD_BITS, step); page <= last; page += step) {
        if (pim_fast_free_pages_from(page, pages) == pages &&
            pim_fast_pool_claim(arena, page, pages)) {
            return page;
        }
    }
    return 0;
}

static PIM_HAL_SMALL uint32_t claim_by_hints(arena_t *arena, uint32_t least, uint32_t step,
                                             uint32_t pages)
{
    uint32_t page = 0;
    for (uint32_t word = 0; page == 0; word++) {
        word = next_candidate(word, pim_min(least, MAX_HINT));
        if (word == NO_WORD) {
            break;
        }
        page = claim_near_word(arena, word, step, pages);
    }
    return page;
}

/* Tries the rows that are long enough wherever they start, then those that might be, then all. */
static PIM_HAL_SMALL uint32_t take_aligned_pages(uint32_t step, uint32_t pages)
{
    arena_t *arena = own_arena();
    if (!pim_fast_lock(arena)) {
        return 0;
    }
    pim_fast_renew_hints(arena, arena->recent_word);
    uint32_t page = claim_by_hints(arena, pages + step - 1, step, pages);
    page = page != 0 ? page : claim_by_hints(arena, pages, step, pages);
    page = page != 0 ? page : claim_by_hints(arena, 0, step, pages);
    if (page != 0) {
        pim_fast_describe_large(arena, page, pages);
    }
    unlock(arena);
    return page << PIM_PAGE_SHIFT;
}

/* The size of the first kind from `size` on whose slots are aligned. Whole pages always are. */
static uint32_t aligned_size(uint32_t alignment, uint32_t size)
{
    while (size <= MAX_SLOT_BYTES) {
        uint32_t bytes = slot_bytes(kind_for(size));
        if ((bytes & (alignment - 1)) == 0) {
            break;
        }
        size = bytes + 1;
    }
    return size;
}

/* In a full heap malloc may give a slot of a larger kind, which need not be aligned. */
static uint32_t take_aligned_slot(uint32_t alignment, uint32_t size)
{
    for (;;) {
        __mram_ptr void *block = pim_malloc(aligned_size(alignment, size));
        if ((pim_hal_offset(block) & (alignment - 1)) == 0) {
            return pim_hal_offset(block);
        }
        size = (uint32_t)pim_usable_size(block) + 1;
        (void)pim_free(block);
    }
}

/* Unlike pim_trim_all, this is safe while other tasklets allocate. */
static void drain_every_run(void)
{
    own_arena()->reclaiming = true;
    for (uint32_t id = 0; id < fast()->tasklets; id++) {
        for (uint32_t kind = KIND_LARGE + 1; kind < KINDS; kind++) {
            if (slot_bytes(kind) != 0) {
                pim_fast_drain(arena_of(id), kind);
            }
        }
    }
    own_arena()->reclaiming = false;
}

PIM_HAL_SMALL uint32_t pim_design_alloc_aligned(uint32_t alignment, uint32_t size)
{
    if (size > pim_hal_peek(&fast()->usable_bytes)) {
        return 0;
    }
    uint32_t step = pages_for(alignment);
    uint32_t block =
        step == 1 ? take_aligned_slot(alignment, size) : take_aligned_pages(step, pages_for(size));
    if (block == 0) {
        drain_every_run();
        block = take_aligned_pages(step, pages_for(size));
    }
    return block;
}
