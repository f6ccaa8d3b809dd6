/* The invariants of state.h, checked. */
#include "arena.h"
#include "audit.h"
#include "pool.h"
#include "run.h"

/* Pages are either in the pool or in exactly one span. Counts the spans that should be listed. */
static PIM_HAL_SMALL bool pages_add_up(uint32_t *listed)
{
    uint32_t used = 0;
    uint32_t span_end = 0;
    for (uint32_t page = first_page() - 1; page < end_page(); page++) {
        span_t span;
        bool in_span = page < span_end;
        bool pooled = pool_has(page);
        if (in_span || pooled || page < first_page()) {
            if ((in_span && pooled) || !pim_fast_no_spans(page, page + 1)) {
                return false;
            }
        } else if (pim_fast_read_counted_span(page, &span) && span.head.owner < fast()->tasklets) {
            span_end = page + span.head.pages;
            used += span.head.pages;
            *listed += span.head.free_slots != 0;
        } else {
            return false;
        }
    }
    return used + pool_free_pages() == fast()->pages;
}

static PIM_HAL_SMALL bool read_own_span(const arena_t *arena, uint32_t kind, uint32_t page,
                                        span_t *span)
{
    return page - first_page() < fast()->pages && pim_fast_read_counted_span(page, span) &&
           span->head.kind == kind && span->head.owner == arena->id;
}

/* Takes the list's length from `listed`, which also ends a cycle. */
static PIM_HAL_SMALL bool list_sound(arena_t *arena, uint32_t kind, uint32_t *listed)
{
    span_t span;
    uint32_t previous = 0;
    for (uint32_t page = bin_of(arena, kind)->list; page != 0; page = span.head.next) {
        if (!read_own_span(arena, kind, page, &span) || span.head.free_slots == 0 ||
            (previous != 0 && read_link(page).previous != previous) || *listed == 0) {
            return false;
        }
        previous = page;
        --*listed;
    }
    return true;
}

/* Every slot of the run is a slot of the arena's, and is not free in the bitmap as well. */
static PIM_HAL_SMALL bool run_sound(arena_t *arena, uint32_t kind)
{
    const bin_t *bin = bin_of(arena, kind);
    const shape_t *shape = shape_of(kind);
    span_t span;
    uint32_t page = bin->page;
    for (uint32_t grain = bin->next; grain < bin->end; grain += shape->slot_grains) {
        uint32_t address = run_address(bin, grain);
        if (kind == KIND_PAGE) {
            page = address >> PIM_PAGE_SHIFT;
        }
        bool new_span = grain == bin->next || kind == KIND_PAGE;
        uint32_t offset = address - (page << PIM_PAGE_SHIFT);
        uint32_t slot = slot_at(shape, offset);
        if (kind == KIND_LARGE || (new_span && !read_own_span(arena, kind, page, &span)) ||
            !slot_starts_at(shape, slot, offset) || slot_is_free(&span, slot)) {
            return false;
        }
    }
    return true;
}

/* A tasklet that is alone in the allocator can find a latch held, or a heap half opened, only after
 * a fault. */
PIM_HAL_SMALL bool pim_design_interrupted(void)
{
    if (fast()->usable_bytes == 0) {
        return true;
    }
    for (uint32_t id = 0; id < fast()->tasklets; id++) {
        if (!pim_fast_lock(arena_of(id))) {
            return true;
        }
        unlock(arena_of(id));
    }
    return false;
}

PIM_HAL_SMALL bool pim_design_check(void)
{
    uint32_t listed = 0;
    pim_fast_close_all_spans();
    if (!pages_add_up(&listed)) {
        return false;
    }
    for (uint32_t id = 0; id < fast()->tasklets; id++) {
        for (uint32_t kind = KIND_LARGE; kind < KINDS; kind++) {
            if (!list_sound(arena_of(id), kind, &listed) || !run_sound(arena_of(id), kind)) {
                return false;
            }
        }
    }
    return listed == 0;
}
