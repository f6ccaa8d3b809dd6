/* pim_free and pim_trim: into the caller's run, else the span's bitmap, else the pool. */
#include "pool.h"
#include "span.h"

const span_t pim_fast_no_span;

static void unlist_span(bin_t *bin, uint32_t page, uint16_t next)
{
    if (bin->partial == page) {
        bin->partial = next;
        return;
    }
    uint32_t previous = read_previous(page);
    span_head_t head;
    pim_hal_read(descriptor_address(previous), &head, sizeof head);
    head.next = next;
    pim_hal_write(&head, descriptor_address(previous), sizeof head);
    if (next != 0) {
        write_previous(next, previous);
    }
}

/* Marks `count` slots free from place->slot on, and gives the span back if that empties it. */
static void mark_free(place_t *place, uint32_t count)
{
    span_t *span = &place->span;
    uint32_t listed = span->head.free_slots;
    if (listed + count == pim_fast.kinds[span->head.kind].slots) {
        if (listed != 0) {
            unlist_span(bin_of_kind(place->arena, span->head.kind), place->page, span->head.next);
        }
        write_descriptor(place->page, &pim_fast_no_span);
        pim_fast_pool_give(place->page, span->head.pages);
        return;
    }
    if (listed == 0) {
        list_span(bin_of_kind(place->arena, span->head.kind), place->page, span);
    }
    span->head.free_slots = (uint16_t)(listed + count);
    if (count == 1) {
        span->bits[place->slot / WORD_BITS] |= 1u << (place->slot % WORD_BITS);
    } else {
        pim_fast_flip_bits(span->bits, place->slot, count);
    }
    write_descriptor(place->page, span);
    if (place->slot + count > DESCRIPTOR_SLOTS) {
        write_annex_bitmap(place->page, span);
    }
}

/* Adds a slot to the run if that is empty, or touches it inside the same span. Saves the DMAs of
 * marking the slot free and of taking it again. */
static bool cache(bin_t *bin, uint32_t address, uint32_t slot, uint32_t slots)
{
    uint32_t next = pim_hal_load(&bin->next);
    uint32_t after = address + bin->slot_bytes;
    if (next == bin->end) {
        pim_hal_store(&bin->next, address);
        bin->end = after;
    } else if (after == next && slot + 1 != slots) {
        pim_hal_store(&bin->next, address);
    } else if (address == bin->end && slot != 0) {
        bin->end = after;
    } else {
        return false;
    }
    return true;
}

/* Takes out of a run the slots that lie in the span of its first one, and gives their number. */
static uint32_t uncache(bin_t *bin, uint32_t address, place_t *place)
{
    uint32_t end = place->span.head.kind == KIND_PAGE ? address + PIM_PAGE_BYTES : bin->end;
    pim_hal_store(&bin->next, end);
    read_annex_bitmap(place->page, &place->span);
    return (end - address) / bin->slot_bytes;
}

/* Where no slot starts, a page of the pool tells a stale pointer from an interior one. */
static pim_status_t name_misuse(uint32_t address, pim_status_t status)
{
    pim_hal_lock(POOL_LOCK);
    bool in_pool = pool_has(address >> PIM_PAGE_SHIFT);
    pim_hal_unlock(POOL_LOCK);
    return in_pool ? PIM_ERR_DOUBLE_FREE : status;
}

/* Frees the block at `address`; or, with `draining`, the start of the run that begins there. */
static PIM_HAL_NOINLINE pim_status_t release(uint32_t address, bool draining)
{
    place_t place;
    pim_status_t status = lock_slot(address, &place);
    uint32_t count = 1;
    if (status != PIM_OK) {
        status = name_misuse(address, status);
        count = 0;
    } else if (place.span.head.kind != KIND_LARGE) {
        bin_t *bin = bin_of_kind(place.arena, place.span.head.kind);
        if (draining) {
            count = uncache(bin, address, &place);
        } else if (run_holds(bin, address)) {
            status = PIM_ERR_DOUBLE_FREE;
            count = 0;
        } else if (place.span.head.owner == pim_hal_tasklet() &&
                   cache(bin, address, place.slot, pim_fast.kinds[place.span.head.kind].slots)) {
            count = 0;
        }
    }
    if (count != 0) {
        mark_free(&place, count);
    }
    arena_unlock(place.arena);
    return status;
}

pim_status_t pim_free(__mram_ptr void *block)
{
    uint32_t address = pim_hal_offset(block);
    if (in_heap(address)) {
        return release(address, false);
    }
    if (block == NULL) {
        return PIM_OK;
    }
    return pim_has_heap() ? PIM_ERR_FOREIGN_POINTER : PIM_ERR_NO_HEAP;
}

static PIM_HAL_NOINLINE void drain(arena_t *arena)
{
    arena->batch_shift = 0;
    for (bin_t *bin = arena->bins; bin != arena->bins + BINS; bin++) {
        /* A refusal means damaged metadata, which pim_check reports. */
        while (pim_hal_load(&bin->next) != bin->end &&
               release(pim_hal_load(&bin->next), true) == PIM_OK) {
        }
    }
}

void pim_trim(void)
{
    if (pim_has_heap()) {
        drain(own_arena());
    }
}

void pim_trim_all(void)
{
    for (uint32_t id = 0; id < pim_fast.tasklets; id++) {
        drain(&pim_fast.arenas[id]);
    }
}
