/* The invariants of state.h, checked. */
#include "pool.h"
#include "span.h"

/* Pages are either in the pool or in exactly one span. Counts the spans that should be listed. */
static bool pages_add_up(uint32_t *listed)
{
    uint32_t used = 0;
    uint32_t span_end = 0;
    for (uint32_t page = first_page() - 1; page < end_page(); page++) {
        span_t span;
        bool in_span = page < span_end;
        bool pooled = pool_has(page);
        if (in_span || pooled || page < first_page()) {
            if ((in_span && pooled) || !pim_fast_no_spans(page, page + 1) ||
                (pooled && &fast()->free_pages[page / WORD_BITS] < fast()->pool.lowest)) {
                return false;
            }
        } else if (pim_fast_read_span(page, &span) && span.head.owner < fast()->tasklets) {
            span_end = page + span.head.pages;
            used += span.head.pages;
            *listed += span.head.free_slots != 0;
        } else {
            return false;
        }
    }
    return used == fast()->pool.used_pages;
}

static bool read_own_span(uint32_t id, uint32_t kind, uint32_t page, span_t *span)
{
    return in_heap(page << PIM_PAGE_SHIFT) && pim_fast_read_span(page, span) &&
           span->head.kind == kind && span->head.owner == id;
}

/* Takes the list's length from `listed`, which also ends a cycle. */
static bool list_sound(uint32_t id, uint32_t kind, uint32_t *listed)
{
    span_t span;
    uint32_t previous = 0;
    for (uint32_t page = *list_of(&fast()->arenas[id], kind); page != 0; page = span.head.next) {
        if (!read_own_span(id, kind, page, &span) || span.head.free_slots == 0 ||
            (previous != 0 && read_previous(page) != previous) || *listed == 0) {
            return false;
        }
        previous = page;
        --*listed;
    }
    return true;
}

/* Every cached slot is a slot of the arena's, and is not free in the bitmap as well. */
static bool run_sound(uint32_t id, uint32_t kind)
{
    const run_t *run = run_of(&fast()->arenas[id], kind);
    const kind_t *shape = &fast()->kinds[kind];
    span_t span;
    uint32_t page = 0;
    for (uint32_t address = run->next; address != run->end; address += shape->slot_bytes) {
        if (page == 0 || kind == KIND_PAGE) {
            page = address >> PIM_PAGE_SHIFT;
            if (!read_own_span(id, kind, page, &span) && !read_own_span(id, kind, --page, &span)) {
                return false;
            }
        }
        uint32_t slot;
        if (!slot_at(shape, address - (page << PIM_PAGE_SHIFT), &slot) ||
            slot_marked_free(&span, slot)) {
            return false;
        }
    }
    return true;
}

bool pim_design_check(void)
{
    uint32_t listed = 0;
    if (!pages_add_up(&listed)) {
        return false;
    }
    for (uint32_t id = 0; id < fast()->tasklets; id++) {
        for (uint32_t kind = KIND_LARGE; kind < KINDS; kind++) {
            if (!list_sound(id, kind, &listed) || !run_sound(id, kind)) {
                return false;
            }
        }
    }
    return listed == 0;
}
