/* pim_free and pim_trim: into the caller's run, else the span's bitmap, else the pool. */
#include "pool.h"
#include "span.h"

const span_t pim_fast_no_span;

static void unlist_span(uint16_t *list, uint32_t page, uint16_t next)
{
    if (*list == page) {
        *list = next;
        return;
    }
    PIM_HAL_DMA_ALIGNED uint32_t link[2];
    span_head_t head;
    pim_hal_read(annex_address(page), link, sizeof link);
    if (next != 0) {
        pim_hal_write(link, annex_address(next), sizeof link);
    }
    uint32_t previous = descriptor_address(link[0]);
    pim_hal_read(previous, &head, sizeof head);
    head.next = next;
    pim_hal_write(&head, previous, sizeof head);
}

/* Marks the slots from `slot` to `last` free, and gives the span back if that empties it. */
static void mark_free(arena_t *arena, uint32_t kind, span_t *span, uint32_t page, uint32_t slot,
                      uint32_t last)
{
    uint32_t listed = span->head.free_slots;
    uint32_t others_free = listed + last - slot; /* all but one */
    if (others_free == fast()->kinds[kind].last_slot) {
        if (listed != 0) {
            unlist_span(list_of(arena, kind), page, span->head.next);
        }
        write_descriptor(page, &pim_fast_no_span);
        pool_give(page, span->head.pages);
        return;
    }
    if (listed == 0) {
        list_span(list_of(arena, kind), page, span);
    }
    span->head.free_slots = (uint16_t)(others_free + 1);
    do {
        span->bits[slot / WORD_BITS] |= 1u << (slot % WORD_BITS);
    } while (slot++ != last);
    write_descriptor(page, span);
    if (last >= DESCRIPTOR_SLOTS) {
        write_annex_bitmap(page, span);
    }
}

/* Adds a slot to the run if that is empty, or starts just after it inside the same span. Saves the
 * DMAs of marking the slot free and of taking it again. */
static bool cache(run_t *run, uint32_t address, uint32_t slot, const kind_t *shape)
{
    uint32_t next = pim_hal_load(&run->next);
    uint32_t after = address + shape->slot_bytes;
    if (next == run->end && shape->pages != 0) {
        run->end = after;
    } else if (after != next || slot == shape->last_slot) {
        return false;
    }
    pim_hal_store(&run->next, address);
    return true;
}

/* Where no slot starts, a page of the pool tells a stale pointer from an interior one. */
static pim_status_t name_misuse(uint32_t address)
{
    pim_hal_lock(POOL_LOCK);
    bool in_pool = pool_has(address >> PIM_PAGE_SHIFT);
    pim_hal_unlock(POOL_LOCK);
    return in_pool ? PIM_ERR_DOUBLE_FREE : PIM_ERR_INVALID_POINTER;
}

/* Frees the block at `address`. With `run_end`, that is the start of a run, and it frees the run
 * as far as this span goes. */
static PIM_HAL_NOINLINE pim_status_t release(uint32_t address, uint32_t run_end)
{
    span_t span;
    uint32_t page;
    uint32_t slot;
    arena_t *arena = lock_span(address, &span, &page);
    uint32_t kind = span.head.kind;
    const kind_t *shape = &fast()->kinds[kind];
    pim_status_t status = PIM_ERR_DOUBLE_FREE;
    uint32_t start = page << PIM_PAGE_SHIFT;
    if (!slot_at(shape, address - start, &slot)) {
        status = name_misuse(address);
        goto unlock;
    }
    run_t *run = run_of(arena, kind);
    uint32_t last = slot;
    if (run_end != 0) {
        uint32_t next = pim_min(run_end, start + shape->slot_area);
        last = (next - 1 - start) / shape->slot_bytes;
        pim_hal_store(&run->next, next);
    }
    if (last >= DESCRIPTOR_SLOTS) {
        read_annex_bitmap(page, &span);
    }
    if (slot_marked_free(&span, slot) || run_holds(run, address)) {
        goto unlock;
    }
    status = PIM_OK;
    bool owners_free = ((span.head.owner ^ pim_hal_tasklet()) | run_end) == 0;
    if (!owners_free || !cache(run, address, slot, shape)) {
        mark_free(arena, kind, &span, page, slot, last);
    }
unlock:
    arena_unlock(arena);
    return status;
}

pim_status_t pim_free(__mram_ptr void *block)
{
    uint32_t address = pim_hal_offset(block);
    if (in_heap(address)) {
        return release(address, 0);
    }
    if (block == NULL) {
        return PIM_OK;
    }
    return fast()->bytes != 0 ? PIM_ERR_FOREIGN_POINTER : PIM_ERR_NO_HEAP;
}

PIM_HAL_SMALL void pim_fast_drain(uint32_t id)
{
    arena_t *arena = &fast()->arenas[id];
    arena->reach = 0;
    run_t *run = arena->runs;
    do {
        uint32_t next = pim_hal_load(&run->next);
        /* A refusal means damaged metadata, which pim_check reports. */
        if (next == run->end || release(next, run->end) != PIM_OK) {
            run++;
        }
    } while (run != run_of(arena, KINDS - 1) + 1);
}

void pim_trim(void)
{
    if (pim_has_heap()) {
        pim_fast_drain(pim_hal_tasklet());
    }
}

void pim_trim_all(void)
{
    for (uint32_t id = 0; id < fast()->tasklets; id++) {
        pim_fast_drain(id);
    }
}
