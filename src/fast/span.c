/* Moving the open span between MRAM and its arena. The lists follow it. */
#include "span.h"

PIM_HAL_NOINLINE opening_t pim_span_open(pim_arena_t *arena, uint32_t address)
{
    pim_span_t *span = &arena->open;
    uint32_t page = page_of(address);
    PIM_HAL_ASSERT(arena->freed == 0);
    if (PIM_HAL_RARELY(page - first_page() >= pim_layout.pages)) {
        return NO_SLOT;
    }
    uint32_t descriptor = descriptor_address(page);
    pim_hal_read(descriptor, span, DESCRIPTOR_BYTES);
    if (PIM_HAL_RARELY(span->head.kind == PIM_KIND_NONE)) {
        page--; /* every slot starts in the first or second page of its span */
        pim_hal_read(descriptor - DESCRIPTOR_BYTES, span, DESCRIPTOR_BYTES);
    }
    if (PIM_HAL_RARELY(span->head.owner != arena->id)) {
        /* After pim_resume, a full span may still name an arena that this program lacks. */
        span->head.owner = (uint8_t)arena_for(span->head.owner);
        if (span->head.owner != arena->id) {
            arena->open_reach = 0;
            return ELSEWHERE;
        }
    }
    const pim_shape_t *shape = shape_of(span->head.kind);
    arena->open_start = address_of(page);
    arena->open_reach = shape->reach;
    arena->freeable = (uint8_t)(shape->last_slot - span->head.free_slots);
    if (has_annex_bitmap(shape)) {
        pim_hal_read(annex_bitmap_address(page), &span->bits[DESCRIPTOR_WORDS], ANNEX_BITMAP_BYTES);
    }
    return pim_open_span_reaches(arena, address) ? OPENED : NO_SLOT;
}

static inline void list_span(pim_bin_t *bin, uint32_t page, pim_span_head_t *head)
{
    head->next = bin->list;
    bin->list = (uint16_t)page;
    if (head->next != 0) {
        write_link(head->next, page);
    }
}

static inline void unlist_span(pim_bin_t *bin, uint32_t page, uint16_t next)
{
    if (bin->list == page) {
        bin->list = next;
        return;
    }
    link_t link = read_link(page);
    pim_span_head_t before;
    uint32_t address = descriptor_address(link.previous);
    pim_hal_read(address, &before, sizeof before);
    PIM_HAL_ASSERT(before.next == page);
    before.next = next;
    pim_hal_write(&before, address, sizeof before);
    if (next != 0) {
        pim_hal_write(&link, annex_address(next), sizeof link);
    }
}

/* The arena will look for its next pages no higher than these, which keeps the heap compact. */
static inline void dissolve_span(pim_arena_t *arena, uint32_t page)
{
    arena->open_reach = 0;
    if (page < arena->next_page) {
        arena->next_page = (uint16_t)page;
        arena->lanes = 0;
    }
    erase_descriptor(page);
    pool_give(page, page + arena->open.head.pages);
}

PIM_HAL_NOINLINE void pim_span_store(pim_arena_t *arena, int32_t change)
{
    pim_span_t *span = &arena->open;
    uint32_t kind = span->head.kind;
    const pim_shape_t *shape = shape_of(kind);
    uint32_t page = page_of(arena->open_start);
    uint32_t free_slots = (uint32_t)(span->head.free_slots + change);
    uint32_t last_slot = shape->last_slot;
    if (span->head.free_slots == 0) { /* so it is in no list */
        if (free_slots <= last_slot) {
            list_span(pim_bin_of(arena, kind), page, &span->head);
        }
    } else if (free_slots - 1 >= last_slot) { /* no slot is free, or all are */
        unlist_span(pim_bin_of(arena, kind), page, span->head.next);
    }
    arena->freed = 0;
    if (free_slots > last_slot) {
        dissolve_span(arena, page);
        return;
    }
    span->head.free_slots = (uint16_t)free_slots;
    arena->freeable = (uint8_t)(last_slot - free_slots);
    pim_hal_write(span, descriptor_address(page), DESCRIPTOR_BYTES);
    if (has_annex_bitmap(shape)) {
        pim_hal_write(&span->bits[DESCRIPTOR_WORDS], annex_bitmap_address(page),
                      ANNEX_BITMAP_BYTES);
    }
}

PIM_HAL_SMALL pim_arena_t *pim_span_go_to_owner(pim_arena_t *arena)
{
    pim_arena_t *owner = pim_arenas_of[arena->open.head.owner].own;
    pim_arenas_of[pim_hal_tasklet()].last_freed_in = owner;
    leave(arena);
    enter_as_guest(owner);
    return owner;
}
