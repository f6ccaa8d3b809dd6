/* One block's size and place: usable size, resizing in place, and alignment. */
#include "pool.h"
#include "span.h"

size_t pim_usable_size(__mram_ptr const void *block)
{
    uint32_t address = pim_hal_offset(block);
    if (!in_heap(address)) {
        return 0;
    }
    span_t span;
    uint32_t page;
    uint32_t slot;
    uint32_t size = 0;
    arena_t *arena = lock_span(address, &span, &page);
    const kind_t *shape = &fast()->kinds[span.head.kind];
    if (slot_at(shape, address - (page << PIM_PAGE_SHIFT), &slot)) {
        if (slot >= DESCRIPTOR_SLOTS) {
            read_annex_bitmap(page, &span);
        }
        if (!slot_marked_free(&span, slot) && !run_holds(run_of(arena, span.head.kind), address)) {
            size = block_bytes(&span);
        }
    }
    arena_unlock(arena);
    return size;
}

static void describe_large(uint32_t page, uint32_t pages)
{
    PIM_HAL_DMA_ALIGNED uint32_t words[DESCRIPTOR_BYTES / sizeof(uint32_t)] = {
        full_span_word(KIND_LARGE, pim_hal_tasklet(), pages)};
    pim_hal_write(words, descriptor_address(page), sizeof words);
    fast()->arenas[pim_hal_tasklet()].pool_calls++;
}

/* A block of whole pages is alone in its span, so its holder may rewrite the descriptor. */
bool pim_design_resize(uint32_t block, uint32_t usable_size, uint32_t size)
{
    if (usable_size % PIM_PAGE_BYTES != 0) {
        return size <= usable_size;
    }
    uint32_t page = block >> PIM_PAGE_SHIFT;
    uint32_t have = usable_size >> PIM_PAGE_SHIFT;
    uint32_t want = pages_for(size);
    if (want == have) {
        return true;
    }
    if (want > have && !pim_fast_pool_claim(page + have, want - have)) {
        return false;
    }
    describe_large(page, want);
    if (want < have) {
        pim_fast_pool_give(page + want, have - want);
    }
    return true;
}

/* `step` is a power of two, in pages. */
static uint32_t take_aligned_pages(uint32_t step, uint32_t pages)
{
    for (uint32_t page = pim_round_up(first_page(), step); page < end_page(); page += step) {
        if (pim_fast_pool_claim(page, pages)) {
            describe_large(page, pages);
            return page << PIM_PAGE_SHIFT;
        }
    }
    return 0;
}

uint32_t pim_design_alloc_aligned(uint32_t alignment, uint32_t size)
{
    if (alignment > PIM_PAGE_BYTES) {
        uint32_t block = take_aligned_pages(alignment >> PIM_PAGE_SHIFT, pages_for(size));
        if (block != 0) {
            return block;
        }
        pim_trim();
        return take_aligned_pages(alignment >> PIM_PAGE_SHIFT, pages_for(size));
    }
    /* Spans start on a page, so a slot is aligned as well as its size is. */
    while (size <= MAX_SLOT_BYTES) {
        uint32_t slot_bytes = fast()->kinds[kind_for(size)].slot_bytes;
        if ((slot_bytes & (alignment - 1)) == 0) {
            break;
        }
        size = slot_bytes + 1;
    }
    return pim_hal_offset(pim_malloc(size));
}
