/* pim_aligned_alloc. Spans start on a page, so a slot is aligned as well as its size is. */
#include "span.h"

/* The lowest row of free pages that starts at a multiple of `step`, as a large block; or 0. */
static PIM_HAL_SMALL uint32_t take_aligned_pages(uint32_t step, uint32_t pages)
{
    pim_arena_t *arena = home_arena();
    enter_as_guest(arena);
    pim_hal_lock(PIM_LOCK_BACK_END);
    uint32_t page = first_page();
    while ((page = pim_pool_find(page, pages)) != 0 &&
           !((page & (step - 1)) == 0 && pool_claim(page, page + pages))) {
        page = pim_round_up(page, step);
    }
    pim_hal_unlock(PIM_LOCK_BACK_END);
    if (page != 0) {
        describe_large(arena->id, page, pages);
    }
    leave(arena);
    return address_of(page);
}

/* Asks for the first kind from `size` on whose slots are aligned; whole pages always are. In a full
 * heap malloc may give a slot of a larger kind, and if that is not aligned, this asks for more. */
static inline uint32_t take_aligned_slot(uint32_t alignment, uint32_t size)
{
    for (;; size++) {
        uint32_t kind = kind_for(size);
        if (kind != PIM_KIND_LARGE && (slot_bytes(kind) & (alignment - 1)) != 0) {
            size = slot_bytes(kind);
            continue;
        }
        __mram_ptr void *block = pim_malloc(size);
        if ((pim_hal_offset(block) & (alignment - 1)) == 0) {
            return pim_hal_offset(block);
        }
        size = (uint32_t)pim_usable_size(block);
        (void)pim_free(block);
    }
}

PIM_HAL_SMALL uint32_t pim_design_alloc_aligned(uint32_t alignment, uint32_t size)
{
    if (size > pim_hal_peek(&pim_served.bytes)) {
        return 0;
    }
    uint32_t step = pages_for(alignment);
    uint32_t block =
        step == 1 ? take_aligned_slot(alignment, size) : take_aligned_pages(step, pages_for(size));
    if (block == 0) {
        pim_trim_all(); /* with `fast` this is safe while other tasklets allocate */
        block = take_aligned_pages(step, pages_for(size));
    }
    return block;
}
