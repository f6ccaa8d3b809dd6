/* pim_malloc: the caller's run, else a refill from its own spans, the pool or another arena. */
#include "pool.h"
#include "span.h"

#define DESCRIPTORS_A_DMA 4u

/* Slots, as a range of bytes. 0: none. */
typedef struct {
    uint32_t start;
    uint32_t bytes;
} slots_t;

/* Takes the lowest free slot of the first span in a list; with `stretch`, its neighbours too. */
static slots_t take_listed(uint16_t *list, uint32_t slot_bytes, bool stretch)
{
    span_t span;
    uint32_t page = *list;
    read_descriptor(page, &span);
    uint32_t slot = 0;
    uint32_t *word = span.bits;
    for (; *word == 0; word++) {
        slot += WORD_BITS;
        if (slot == DESCRIPTOR_SLOTS) {
            read_annex_bitmap(page, &span);
        }
    }
    uint32_t lowest = *word & (0 - *word);
    uint32_t taken = stretch ? lowest_stretch(*word) : lowest;
    uint32_t count = pim_hal_popcount(taken);
    *word ^= taken;
    uint32_t left = span.head.free_slots - count;
    span.head.free_slots = (uint16_t)left;
    if (left == 0) {
        *list = span.head.next;
    }
    write_descriptor(page, &span);
    if (slot >= DESCRIPTOR_SLOTS) {
        write_annex_bitmap(page, &span);
    }
    slot += pim_hal_popcount(lowest - 1);
    return (slots_t){(page << PIM_PAGE_SHIFT) + slot * slot_bytes, count * slot_bytes};
}

/* Writes the descriptors of `spans` spans with no free slot, one a page. */
static void describe(uint32_t page, uint32_t first_word, uint32_t spans)
{
    PIM_HAL_DMA_ALIGNED uint32_t several[DESCRIPTORS_A_DMA][DESCRIPTOR_BYTES / sizeof(uint32_t)];
    uint32_t left = spans * DESCRIPTOR_BYTES;
    uint32_t(*each)[DESCRIPTOR_BYTES / sizeof(uint32_t)] =
        several + pim_min(spans, DESCRIPTORS_A_DMA);
    do {
        each--;
        (*each)[0] = first_word;
        (*each)[1] = (*each)[2] = (*each)[3] = 0;
    } while (each != several);
    uint32_t address = descriptor_address(page);
    do {
        uint32_t step = pim_min(left, sizeof several);
        pim_hal_write(several, address, step);
        address += step;
        left -= step;
    } while (left != 0);
}

/* Makes a span. For KIND_PAGE, one DMA a page would saturate the engine and one lock a page the
 * pool, so a tasklet that keeps asking for nothing else gets ever larger batches of spans. */
static slots_t take_new(arena_t *arena, uint32_t id, uint32_t kind, uint32_t size)
{
    const kind_t *shape = &fast()->kinds[kind];
    uint32_t pages = shape->pages != 0 ? shape->pages : pages_for(size);
    uint32_t reach = 0;
    uint32_t next_reach = 0;
    if (kind == KIND_PAGE) {
        reach = arena->reach;
        next_reach = pim_min(16 * reach + 3, fast()->max_reach); /* 1, 4, then 32 pages */
    }
    arena->reach = next_reach;
    arena->pool_calls++;
    extent_t taken = pool_take(pages, reach);
    if (taken.count == 0) {
        return (slots_t){0, 0};
    }
    if (shape->last_slot >= DESCRIPTOR_SLOTS) {
        write_annex_bitmap(taken.page, &pim_fast_no_span);
    }
    uint32_t more = taken.count - pages;
    describe(taken.page, full_span_word(kind, id, pages), 1 + more);
    return (slots_t){taken.page << PIM_PAGE_SHIFT, shape->slot_area + (more << PIM_PAGE_SHIFT)};
}

PIM_HAL_SMALL uint32_t pim_fast_refill(uint32_t id, uint32_t kind, uint32_t size)
{
    arena_t *arena = arena_lock(id);
    uint32_t slot_bytes = fast()->kinds[kind].slot_bytes;
    bool own = size != 0;
    slots_t slots = {0, 0};
    if (*list_of(arena, kind) != 0) {
        slots = take_listed(list_of(arena, kind), slot_bytes, own);
    } else if (own) {
        slots = take_new(arena, id, kind, size);
    }
    if (slots.bytes > slot_bytes) {
        pim_hal_store(&run_of(arena, kind)->next, slots.start + slot_bytes);
        run_of(arena, kind)->end = slots.start + slots.bytes;
    }
    arena_unlock(arena);
    return slots.start;
}

/* Apart from pim_malloc, so that a hit needs no stack frame. When the pool has no span, it gives
 * back the caller's runs and tries every arena, its own too; and last of all whole pages, which
 * may be fewer than a span. */
static PIM_HAL_SMALL __mram_ptr void *miss(uint32_t size, uint32_t kind)
{
    uint32_t block = pim_fast_refill(pim_hal_tasklet(), kind, size);
    if (block == 0) {
        pim_fast_drain(pim_hal_tasklet());
        uint32_t id = 0;
        do {
            uint32_t own = id == pim_hal_tasklet() ? size : 0;
            block = pim_fast_refill(id++, kind, own);
            if (block != 0) {
                return pim_hal_pointer(block);
            }
        } while (id != fast()->tasklets);
        if (kind != KIND_LARGE) {
            block = pim_fast_refill(pim_hal_tasklet(), KIND_LARGE, size);
        }
    }
    return pim_hal_pointer(block);
}

__mram_ptr void *pim_malloc(size_t size)
{
    uint32_t kind = KIND_LARGE;
    if (size - 1 < fast()->slot_limit) {
        kind = kind_for((uint32_t)size);
        run_t *run = run_of(&fast()->arenas[pim_hal_tasklet()], kind);
        uint32_t block = pim_hal_load(&run->next);
        if (block != run->end) {
            pim_hal_store(&run->next, block + fast()->kinds[kind].slot_bytes);
            return pim_hal_pointer(block);
        }
    } else if (size - 1 >= fast()->bytes) {
        return NULL;
    }
    return miss((uint32_t)size, kind);
}
