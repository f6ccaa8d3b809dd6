/* pim_malloc: the caller's run, else a refill from its own spans, the pool or another arena. */
#include "pool.h"
#include "span.h"

#define BATCH_GROWTH_SHIFT 2u /* each refill in an unbroken series is four times the last */
#define DESCRIPTORS_A_DMA 4u

/* Takes the lowest stretch of free slots from the first span in a bin's list, which is not empty.
 * The first slot is the result. If `cache`, the others become the run; else they stay free. */
static uint32_t take_listed(bin_t *bin, bool cache)
{
    span_t span;
    uint32_t page = bin->partial;
    read_descriptor(page, &span);
    uint32_t *word = span.bits;
    bool in_annex = (word[0] | word[1]) == 0;
    if (in_annex) {
        read_annex_bitmap(page, &span);
    }
    uint32_t slot = 0;
    for (; *word == 0; word++) {
        slot += WORD_BITS;
    }
    uint32_t taken = cache ? lowest_stretch(*word) : *word & (0 - *word);
    uint32_t count = pim_hal_popcount(taken);
    *word ^= taken;
    span.head.free_slots = (uint16_t)(span.head.free_slots - count);
    if (span.head.free_slots == 0) {
        bin->partial = span.head.next;
    }
    write_descriptor(page, &span);
    if (in_annex) {
        write_annex_bitmap(page, &span);
    }

    uint32_t block = (page << PIM_PAGE_SHIFT) + (slot + lowest_bit(taken)) * bin->slot_bytes;
    if (count > 1) {
        pim_hal_store(&bin->next, block + bin->slot_bytes);
        bin->end = block + count * bin->slot_bytes;
    }
    return block;
}

void pim_fast_describe(const arena_t *arena, uint32_t kind, uint32_t page, uint32_t pages)
{
    descriptor_t descriptor = {.head = {(uint8_t)kind, arena->id, (uint16_t)pages, 0, 0}};
    pim_hal_write(&descriptor, descriptor_address(page), sizeof descriptor);
}

/* Makes each page of a batch a KIND_PAGE span. */
static void describe_batch(const arena_t *arena, extent_t batch)
{
    descriptor_t one = {.head = {KIND_PAGE, arena->id, 1, 0, 0}};
    descriptor_t several[DESCRIPTORS_A_DMA] = {one, one, one, one};
    uint32_t address = descriptor_address(batch.page);
    uint32_t end = address + batch.count * DESCRIPTOR_BYTES;
    for (; address < end; address += (uint32_t)sizeof several) {
        pim_hal_write(several, address, pim_min(end - address, sizeof several));
    }
}

/* Refills the KIND_PAGE run. One DMA a page would saturate the engine and one lock a page the
 * pool, so a tasklet that keeps asking for nothing else gets ever larger batches. */
static uint32_t take_batch(arena_t *arena, bin_t *bin)
{
    extent_t batch = pool_take_lowest(arena->batch_shift);
    if (batch.count == 0) {
        return 0;
    }
    arena->batch_shift =
        (uint8_t)pim_min(arena->batch_shift + BATCH_GROWTH_SHIFT, pim_fast.max_batch_shift);
    describe_batch(arena, batch);
    uint32_t block = batch.page << PIM_PAGE_SHIFT;
    pim_hal_store(&bin->next, block + PIM_PAGE_BYTES);
    bin->end = block + (batch.count << PIM_PAGE_SHIFT);
    return block;
}

/* Makes a span of `kind`. Its first slot is the result and the others become the run. */
static uint32_t take_span(arena_t *arena, bin_t *bin, uint32_t kind)
{
    const kind_t *shape = &pim_fast.kinds[kind];
    uint32_t pages = pages_for(shape->slot_area);
    uint32_t page;
    arena->batch_shift = 0;
    if (pages == 1) {
        extent_t one = pool_take_lowest(0);
        page = one.count != 0 ? one.page : 0;
    } else {
        page = pim_fast_pool_take(pages);
    }
    if (page == 0) {
        return 0;
    }
    if (shape->slots > DESCRIPTOR_SLOTS) {
        write_annex_bitmap(page, &pim_fast_no_span);
    }
    pim_fast_describe(arena, kind, page, pages);
    uint32_t block = page << PIM_PAGE_SHIFT;
    pim_hal_store(&bin->next, block + bin->slot_bytes);
    bin->end = block + shape->slot_area;
    return block;
}

PIM_HAL_NOINLINE uint32_t pim_fast_refill(arena_t *arena, bin_t *bin, uint32_t kind, bool own)
{
    uint32_t block = 0;
    arena_lock(arena);
    if (bin->partial != 0) {
        block = take_listed(bin, own);
    } else if (own) {
        arena->pool_calls++;
        block = kind == KIND_PAGE ? take_batch(arena, bin) : take_span(arena, bin, kind);
    }
    arena_unlock(arena);
    return block;
}

static uint32_t take_large(uint32_t pages)
{
    arena_t *arena = own_arena();
    arena->pool_calls++;
    arena->batch_shift = 0;
    uint32_t page = pim_fast_pool_take(pages);
    if (page != 0) {
        pim_fast_describe(arena, KIND_LARGE, page, pages);
    }
    return page << PIM_PAGE_SHIFT;
}

/* A large request, or a small one for which the pool has no span. Tries every arena's free slots
 * and then whole pages; then both again, with the caller's caches drained. */
static PIM_HAL_NOINLINE __mram_ptr void *take_anywhere(size_t size)
{
    if (size - 1 >= pim_fast.bytes) {
        return NULL;
    }
    uint32_t block = 0;
    for (uint32_t attempt = 0; block == 0 && attempt < 2; attempt++) {
        if (attempt != 0) {
            pim_trim();
        }
        if (size <= MAX_SLOT_BYTES) {
            uint32_t kind = KIND_FIRST_BIN + bin_index_for((uint32_t)size);
            for (uint32_t id = 0; block == 0 && id < pim_fast.tasklets; id++) {
                arena_t *arena = pim_fast.arena_of[id];
                block =
                    pim_fast_refill(arena, bin_of_kind(arena, kind), kind, id == pim_hal_tasklet());
            }
        }
        if (block == 0) {
            block = take_large(pages_for((uint32_t)size));
        }
    }
    return pim_hal_pointer(block);
}

/* Apart from pim_malloc, so that a hit needs no stack frame. */
static PIM_HAL_NOINLINE __mram_ptr void *miss(size_t size, arena_t *arena, bin_t *bin,
                                              uint32_t index)
{
    uint32_t block = pim_fast_refill(arena, bin, KIND_FIRST_BIN + index, true);
    return block != 0 ? pim_hal_pointer(block) : take_anywhere(size);
}

__mram_ptr void *pim_malloc(size_t size)
{
    if (size - 1 >= pim_fast.bin_limit) {
        return take_anywhere(size);
    }
    uint32_t index = bin_index_for((uint32_t)size);
    arena_t *arena = own_arena();
    bin_t *bin = &arena->bins[index];
    uint32_t block = pim_hal_load(&bin->next);
    if (block == bin->end) {
        return miss(size, arena, bin, index);
    }
    pim_hal_store(&bin->next, block + bin->slot_bytes);
    return pim_hal_pointer(block);
}
