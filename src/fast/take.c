/* A block from one arena: from its run, else from its list, else from a new span. The last two give
 * a row of slots, of which the first is the block and the others become the run. */
#include "span.h"

#define FIRST_BATCH 4u    /* pages; every batch is a multiple of this */
#define LONGEST_BATCH 32u /* pages */
#define BATCH_SLOTS 32u

/* Makes a run of the slots that follow the one at `block`, and are `grains` long together. */
PIM_INLINE void set_run_after(pim_bin_t *bin, uint32_t block, uint32_t grains)
{
    bin->run_grains = (uint16_t)grains;
    bin->run_last = block + grains * PIM_GRAIN_BYTES;
}

/* The lowest neighbouring free slots of the list's first span. */
PIM_INLINE uint32_t take_listed(pim_arena_t *arena, pim_bin_t *bin)
{
    uint32_t page = bin->list;
    if (!pim_open_span_reaches(arena, address_of(page))) {
        (void)pim_span_open(arena, address_of(page));
    }
    PIM_HAL_ASSERT(arena->open_reach != 0 && arena->open.head.free_slots != 0);
    uint32_t index = 0;
    while (PIM_HAL_RARELY(arena->open.bits[index] == 0)) {
        index++;
    }
    uint32_t *word = &arena->open.bits[index];
    /* Adding the lowest set bit carries through its neighbours, and so clears them. */
    uint32_t rest = *word & ((*word | (*word - 1)) + 1);
    uint32_t count = pim_hal_popcount(*word ^ rest);
    const pim_shape_t *shape = shape_of(arena->open.head.kind);
    uint32_t block = arena->open_start +
                     grains_of(shape, index * WORD_BITS + lowest_bit(*word)) * PIM_GRAIN_BYTES;
    set_run_after(bin, block, grains_of(shape, count - 1));
    *word = rest;
    pim_span_store(arena, -(int32_t)count);
    return block;
}

/* Spans of few slots would keep the pool busy, so an arena that goes on asking for one kind takes a
 * batch of them: first 4, and then enough for 32 slots. One run can cover a batch only if the slots
 * fill their pages, so their size is a power of two, from 512 bytes on. Gives the pages to take:
 * those of the batch, or of one span. */
PIM_INLINE uint32_t plan_batch(pim_arena_t *arena, uint32_t kind, uint32_t span_pages)
{
    const pim_shape_t *shape = shape_of(kind);
    if (kind != arena->recent_kind) {
        arena->recent_kind = (uint8_t)kind;
        arena->batch = FIRST_BATCH;
    } else if (PIM_HAL_RARELY(shape->inverse == 1)) { /* the odd part of the size is 1 */
        uint32_t pages = pim_min(arena->batch, shape->grains * BATCH_SLOTS / PAGE_GRAINS);
        if (pages >= FIRST_BATCH) {
            arena->batch = LONGEST_BATCH;
            return pages;
        }
    }
    return span_pages;
}

/* Makes each of the pages a span of its own. One DMA writes four heads, and the three bitmaps that
 * lie between them. */
static PIM_HAL_SMALL void describe_batch(uint32_t page, uint32_t pages, const pim_span_head_t *head)
{
    pim_span_head_t heads_and_bitmaps[] = {*head, {0}, *head, {0}, *head, {0}, *head};
    uint32_t address = descriptor_address(page);
    do {
        pim_hal_write(heads_and_bitmaps, address, sizeof heads_and_bitmaps);
        address += FIRST_BATCH * DESCRIPTOR_BYTES;
    } while ((pages -= FIRST_BATCH) != 0);
}

/* All the slots of a new span, or of a batch of them. */
PIM_INLINE uint32_t take_new(pim_arena_t *arena, uint32_t kind, uint32_t size)
{
    const pim_shape_t *shape = shape_of(kind);
    uint32_t span_pages = kind == PIM_KIND_LARGE ? pages_for(size) : shape->pages;
    pim_span_head_t head = {(uint8_t)kind, arena->id, (uint16_t)span_pages, 0, 0};
    uint32_t pages = plan_batch(arena, kind, span_pages);
    uint32_t page;
    while (PIM_HAL_RARELY((page = pool_take(arena, pages)) == 0)) {
        if (pages == span_pages) {
            return 0;
        }
        pages = span_pages; /* single pages may be left */
        arena->batch = 0;   /* and the next request need not search for a row in vain */
    }
    /* From the first slot to the last, which may be in the last span of a batch. */
    uint32_t grains = shape->reach / PIM_GRAIN_BYTES + (pages - head.pages) * PAGE_GRAINS;
    if (grains != 0) {
        set_run_after(pim_bin_of(arena, kind), address_of(page), grains);
        if (has_annex_bitmap(shape)) {
            pim_hal_write(pool_zeros(), annex_bitmap_address(page), ANNEX_BITMAP_BYTES);
        }
    }
    if (PIM_HAL_RARELY(pages != head.pages)) {
        describe_batch(page, pages, &head);
    } else {
        write_head(page, &head);
    }
    return address_of(page);
}

PIM_INLINE uint32_t take(pim_arena_t *arena, const request_t *request)
{
    uint32_t kind = request->kind;
    if (kind != PIM_KIND_LARGE) {
        pim_bin_t *bin = pim_bin_of(arena, kind);
        uint32_t block;
        if (PIM_HAL_RARELY(pim_take_from_run(bin, shape_of(kind), &block))) {
            return block;
        }
        store_span_if_changed(arena); /* which may list it */
        if (bin->list != 0) {
            return take_listed(arena, bin);
        }
    }
    return request->size != 0 ? take_new(arena, kind, request->size) : 0;
}

PIM_HAL_NOINLINE uint32_t pim_fast_take(pim_arena_t *arena, const request_t *request)
{
    uint32_t block = take(arena, request);
    leave(arena);
    return block;
}
