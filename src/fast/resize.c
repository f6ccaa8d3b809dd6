/* Changing a block's size where it is. A block of whole pages is alone in its span, so it can take
 * free pages on either side, and give pages back. */
#include "arena.h"
#include "hints.h"
#include "large.h"
#include "run.h"

PIM_HAL_SMALL size_t pim_usable_size(__mram_ptr const void *block)
{
    uint32_t address = pim_hal_offset(block);
    arena_t *arena = in_usable_heap(address) ? pim_fast_lock_span(own_arena(), address) : NULL;
    if (arena == NULL) {
        return 0;
    }
    const span_t *span = &arena->open;
    const shape_t *shape = &arena->open_kind->shape;
    uint32_t offset = offset_in_open_span(arena, address);
    uint32_t slot = slot_at(shape, offset);
    bool live = slot_starts_at(shape, slot, offset);
    if (live) {
        reach_slot(arena, slot);
        live = !slot_is_free(span, slot) && !run_holds(&arena->open_kind->bins[arena->id], address);
    }
    uint32_t bytes = live ? block_bytes(&span->head) : 0;
    unlock(arena);
    return bytes;
}

/* Moves the ends of a block of whole pages: its start down by `before` pages, and its size to
 * `pages`. False, with nothing changed, if the pages that this needs are not all free. */
static inline bool move_ends(arena_t *arena, uint32_t before, uint32_t pages)
{
    uint32_t page = arena->open_page;
    uint32_t end = page + arena->open.head.pages;
    uint32_t new_page = page - before;
    uint32_t new_end = new_page + pages;
    if (before != 0 && !pim_fast_pool_claim(arena, new_page, before)) {
        return false;
    }
    if (new_end > end && !pim_fast_pool_claim(arena, end, new_end - end)) {
        if (before != 0) {
            pim_fast_pool_add(new_page, page);
        }
        return false;
    }
    arena->open_page = 0; /* a span of one slot has no changes to save */
    if (before != 0) {
        pim_heap_copy(address_of(page, 0), address_of(new_page, 0), address_of(end - page, 0));
        erase_descriptor(page);
    }
    pim_fast_describe_large(arena, new_page, pages);
    if (new_end < end) {
        pool_give(arena, new_end, end - new_end);
    }
    return true;
}

static PIM_HAL_SMALL bool resize_pages(uint32_t block, uint32_t before, uint32_t pages)
{
    arena_t *arena = pim_fast_lock_span(own_arena(), block);
    if (arena == NULL) {
        return false;
    }
    bool resized = move_ends(arena, before, pages);
    unlock(arena);
    return resized;
}

/* How many of the pages that a block lacks for `size` are not free just above it. */
static PIM_HAL_SMALL uint32_t pages_short(uint32_t block, uint32_t usable_size, uint32_t size)
{
    uint32_t more = pages_for(size - usable_size);
    return more - pim_fast_free_pages_from((block + usable_size) >> PIM_PAGE_SHIFT, more);
}

PIM_HAL_SMALL bool pim_design_resize(uint32_t block, uint32_t usable_size, uint32_t size)
{
    bool whole_pages = usable_size % PIM_PAGE_BYTES == 0;
    if (size > usable_size) {
        return whole_pages && pages_short(block, usable_size, size) == 0 &&
               resize_pages(block, 0, pages_for(size));
    }
    if (whole_pages && usable_size - size >= PIM_PAGE_BYTES) {
        (void)resize_pages(block, 0, pages_for(size));
        usable_size = address_of(pages_for(size), 0);
    }
    return size > MAX_SLOT_BYTES || slot_bytes(kind_for(size)) >= usable_size;
}

PIM_HAL_SMALL uint32_t pim_design_spread(uint32_t block, uint32_t usable_size, uint32_t size)
{
    if (usable_size % PIM_PAGE_BYTES != 0) {
        return 0;
    }
    uint32_t before = pages_short(block, usable_size, size);
    bool spread = address_of(before, 0) < block && resize_pages(block, before, pages_for(size));
    return spread ? block - address_of(before, 0) : 0;
}
