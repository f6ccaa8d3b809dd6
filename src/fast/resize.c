/* A block's size, and changing it where it is. A block of whole pages is alone in its span, so it
 * can take free pages on either side, and give pages back. */
#include "span.h"

/* Only pim_free is worth a copy of its own. */
static PIM_HAL_SMALL pim_arena_t *visit_block(uint32_t block)
{
    pim_arena_t *arena = pim_arenas_of[pim_hal_tasklet()].last_freed_in;
    (void)enter_owner(&arena, block);
    return arena;
}

PIM_HAL_SMALL size_t pim_usable_size(__mram_ptr const void *block)
{
    uint32_t address = pim_hal_offset(block);
    if (!is_served(address)) {
        return 0;
    }
    pim_arena_t *arena = visit_block(address);
    pim_slot_t slot;
    bool live =
        pim_open_span_reaches(arena, address) && find_slot(arena, address, &slot) < FREE_SLOT;
    uint32_t bytes = live ? block_bytes(&arena->open.head) : 0;
    leave(arena);
    return bytes;
}

/* Moves the ends of the open span, a block of whole pages: its start down by `before` pages, and
 * its size to `pages`. False, with nothing changed, if the pages that this needs are not all free.
 */
static inline bool move_ends(pim_arena_t *arena, uint32_t before, uint32_t pages)
{
    uint32_t page = page_of(arena->open_start);
    uint32_t end = page + arena->open.head.pages;
    uint32_t new_page = page - before;
    uint32_t new_end = new_page + pages;
    if (new_end > end && !pool_claim(end, new_end)) {
        return false;
    }
    if (before != 0) {
        if (!pool_claim(new_page, page)) {
            if (new_end > end) {
                pool_give(end, new_end);
            }
            return false;
        }
        pim_heap_copy(address_of(page), address_of(new_page), address_of(end - page));
        erase_descriptor(page);
    }
    arena->open_reach = 0;
    describe_large(arena->id, new_page, pages);
    if (new_end < end) {
        pool_give(new_end, end);
    }
    return true;
}

static PIM_HAL_SMALL bool resize_pages(uint32_t block, uint32_t before, uint32_t pages)
{
    pim_arena_t *arena = visit_block(block);
    bool resized = move_ends(arena, before, pages);
    leave(arena);
    return resized;
}

/* How many of the pages that a block lacks for `size` are not free just above it. */
static PIM_HAL_SMALL uint32_t pages_short(uint32_t block, uint32_t usable_size, uint32_t size)
{
    uint32_t page = page_of(block + usable_size);
    uint32_t end = pages_for(block + size);
    uint32_t row;
    do {
        row = trailing_ones(pim_hal_peek(&pim_pool[page / WORD_BITS]) >> page % WORD_BITS);
        page += row;
    } while (row != 0 && page < end);
    return end - pim_min(page, end);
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
        usable_size = address_of(pages_for(size));
    }
    return size > MAX_SLOT_BYTES || slot_bytes(kind_for(size)) >= usable_size;
}

PIM_HAL_SMALL uint32_t pim_design_spread(uint32_t block, uint32_t usable_size, uint32_t size)
{
    if (usable_size % PIM_PAGE_BYTES != 0) {
        return 0;
    }
    uint32_t before = pages_short(block, usable_size, size);
    bool spread = address_of(before) < block && resize_pages(block, before, pages_for(size));
    return spread ? block - address_of(before) : 0;
}
