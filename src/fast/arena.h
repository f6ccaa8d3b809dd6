/* Locking an arena, and its open span. */
#ifndef PIM_FAST_ARENA_H
#define PIM_FAST_ARENA_H

#include "span.h"

/* False if a fault has left the arena half changed. From then on the heap refuses every call. */
bool pim_fast_lock(arena_t *arena);

static inline bool try_lock(arena_t *arena)
{
    return pim_latch_try(&arena->latch, arena->guard);
}

static inline void unlock(arena_t *arena)
{
    PIM_HAL_ASSERT(pim_hal_peek(&arena->latch) != 0);
    pim_latch_release(&arena->latch);
}

/* ---- For a caller that holds the arena's latch, or is alone in the allocator ---- */

/* Writes the open span to MRAM. */
void pim_fast_save_span(arena_t *arena);

static inline void close_span(arena_t *arena)
{
    if (arena->open_changed) {
        pim_fast_save_span(arena);
    }
    arena->open_page = 0;
}

/* The arena's `open` has just been read from the descriptor of `page`, and is its own. */
static inline void finish_opening(arena_t *arena, uint32_t page, kind_t *kind)
{
    arena->open_page = (uint16_t)page;
    arena->open_kind = kind;
    arena->annex_open = false;
}

/* Before the bit of `slot` in the open span is used. */
static inline void reach_slot(arena_t *arena, uint32_t slot)
{
    if (slot >= DESCRIPTOR_SLOTS && !arena->annex_open) {
        arena->annex_open = true;
        read_annex_bitmap(arena->open_page, &arena->open);
    }
}

/* For a slot of the open span that is not the last to become free. */
static inline void mark_free(arena_t *arena, bin_t *bin, uint32_t slot)
{
    span_t *span = &arena->open;
    uint32_t others_free = span->head.free_slots;
    PIM_HAL_ASSERT(!slot_is_free(span, slot) && others_free < arena->open_kind->shape.last_slot);
    span->bits[slot / WORD_BITS] |= 1u << slot % WORD_BITS;
    span->head.free_slots = (uint16_t)(others_free + 1);
    arena->open_changed = true;
    if (PIM_HAL_RARELY(others_free == 0)) {
        list_span(bin, arena->open_page, &span->head);
    }
}

static inline uint32_t offset_in_open_span(const arena_t *arena, uint32_t address)
{
    return address - address_of(arena->open_page, 0);
}

/* ---- From an address to its span ---- */

/* For a locked arena. Opens the span that would hold a slot at `address`, which is inside the heap,
 * and gives true if it is the arena's own. Otherwise `open` is only its descriptor, if it has one.
 */
static inline bool open_span_at(arena_t *arena, uint32_t address)
{
    const span_head_t *head = &arena->open.head;
    uint32_t page = address >> PIM_PAGE_SHIFT;
    if (arena->open_page == page) {
        return true;
    }
    close_span(arena);
    read_descriptor(page, &arena->open);
    if (PIM_HAL_RARELY(head->kind == KIND_NONE)) {
        read_descriptor(--page, &arena->open);
        if (head->kind == KIND_NONE) {
            return false;
        }
    }
    if (PIM_HAL_RARELY(head->owner != arena->id)) {
        return false;
    }
    finish_opening(arena, page, kind_data(head->kind));
    return true;
}

/* Opens that span in whichever arena owns it, trying `guess` first. Gives the owner, locked; NULL
 * if there is no span or the heap is interrupted. A descriptor that names a locked arena cannot
 * change. */
arena_t *pim_fast_lock_span(arena_t *guess, uint32_t address);

#endif
