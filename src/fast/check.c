/* Looking at the heap: the invariants of state.h, the live blocks, and the pool's totals. */
#include "audit.h"

/* MRAM then has every free. */
static PIM_HAL_SMALL void store_open_spans(void)
{
    for (uint32_t id = 0; id < pim_layout.arenas; id++) {
        pim_arena_t *arena = &pim_arenas[id];
        enter_as_guest(arena);
        store_span_if_changed(arena);
        leave(arena);
    }
}

/* ---- pim_check ---- */

/* Pages are either in the pool or in exactly one span. Counts the spans that should be listed. */
static inline bool pages_add_up(uint32_t *listed)
{
    uint32_t pooled = 0;
    uint32_t span_end = first_page();
    for (uint32_t page = first_page() - 1; page < pim_layout.end_page; page++) {
        pim_span_t span;
        verdict_t verdict = pim_audit_span(page, &span);
        bool starts_span = page >= span_end && !pool_has(page);
        if (verdict != (starts_span ? SOUND_SPAN : NO_SPAN)) {
            return false;
        }
        if (starts_span) {
            span_end = page + span.head.pages;
            *listed += span.head.free_slots != 0;
        }
        if (pool_has(page) && page < span_end) {
            return false;
        }
        pooled += pool_has(page);
    }
    return pooled == pim_pool_counts.free_pages;
}

static PIM_HAL_SMALL bool read_own_span(uint32_t id, uint32_t kind, uint32_t page, pim_span_t *span)
{
    return is_served(address_of(page)) && pim_audit_span(page, span) == SOUND_SPAN &&
           span->head.kind == kind && arena_for(span->head.owner) == id;
}

/* Takes the list's length from `listed`, which also ends a cycle. */
static inline bool list_sound(uint32_t id, uint32_t kind, uint32_t *listed)
{
    pim_span_t span;
    uint32_t previous = 0;
    for (uint32_t page = pim_bin_of(&pim_arenas[id], kind)->list; page != 0;
         page = span.head.next) {
        if (!read_own_span(id, kind, page, &span) || span.head.free_slots == 0 ||
            span.head.owner != id || (previous != 0 && read_link(page).previous != previous) ||
            *listed == 0) {
            return false;
        }
        previous = page;
        --*listed;
    }
    return true;
}

/* Every slot of the run is a slot of the arena's, and is not free in the bitmap as well. A slot
 * that is not in the span of the one before lies in a span that starts in its page or just below.
 */
static inline bool run_sound(uint32_t id, uint32_t kind)
{
    const pim_bin_t *bin = pim_bin_of(&pim_arenas[id], kind);
    const pim_shape_t *shape = shape_of(kind);
    pim_span_t span;
    uint32_t page = 0;
    for (uint32_t grain = 0; grain < bin->run_grains; grain += shape->grains) {
        uint32_t address = bin->run_last - grain * PIM_GRAIN_BYTES;
        if (grain == 0 || address - address_of(page) >= shape->reach) {
            page = page_of(address);
            if (!read_own_span(id, kind, page, &span) && !read_own_span(id, kind, --page, &span)) {
                return false;
            }
        }
        uint32_t offset = address - address_of(page);
        uint32_t slot = pim_slot_at(shape, offset);
        if (slot > shape->last_slot || !pim_slot_starts_at(shape, slot, offset) ||
            has_bit(span.bits, slot)) {
            return false;
        }
    }
    return true;
}

PIM_HAL_SMALL bool pim_design_check(void)
{
    uint32_t listed = 0;
    store_open_spans();
    if (!pages_add_up(&listed)) {
        return false;
    }
    for (uint32_t id = 0; id < pim_layout.arenas; id++) {
        for (uint32_t kind = PIM_KIND_TWO_THIRDS; kind <= last_kind(); kind++) {
            if (!list_sound(id, kind, &listed) || !run_sound(id, kind)) {
                return false;
            }
        }
    }
    return listed == 0;
}

/* ---- pim_walk and pim_stats ---- */

/* Gives the visitor's verdict: non-zero to stop. */
static inline int walk_span(uint32_t page, const pim_span_t *span, pim_visitor_t visit,
                            void *context)
{
    uint32_t address = address_of(page);
    uint32_t bytes = block_bytes(&span->head);
    if (span->head.kind == PIM_KIND_LARGE) {
        return visit(pim_hal_pointer(address), bytes, context);
    }
    pim_slot_t slot = {address, 0,
                       pim_bin_of(&pim_arenas[arena_for(span->head.owner)], span->head.kind),
                       shape_of(span->head.kind)};
    for (; slot.number <= slot.shape->last_slot; slot.number++, slot.address += bytes) {
        if (!pim_slot_is_free(span, &slot) &&
            visit(pim_hal_pointer(slot.address), bytes, context) != 0) {
            return 1;
        }
    }
    return 0;
}

/* Passes over a damaged span; pim_check reports it. */
PIM_HAL_SMALL void pim_design_walk(pim_visitor_t visit, void *context)
{
    store_open_spans();
    for (uint32_t page = first_page(); page < pim_layout.end_page; page++) {
        pim_span_t span;
        if (!pool_has(page) && pim_audit_span(page, &span) >= MISCOUNTED) {
            if (walk_span(page, &span, visit, context) != 0) {
                return;
            }
            page += span.head.pages - 1u;
        }
    }
}

PIM_HAL_SMALL void pim_design_stats(pim_stats_t *out)
{
    uint32_t row = 0;
    for (uint32_t page = first_page(); page < pim_layout.end_page; page++) {
        row = pool_has(page) ? row + PIM_PAGE_BYTES : 0;
        if (row > out->largest_free_bytes) {
            out->largest_free_bytes = row;
        }
    }
    out->free_bytes = address_of(pim_pool_counts.free_pages);
    out->footprint_bytes = pim_served.bytes - out->free_bytes;
    out->peak_footprint_bytes = pim_served.bytes - address_of(pim_pool_counts.fewest_pages);
    for (uint32_t tasklet = 0; tasklet < PIM_HAL_TASKLETS; tasklet++) {
        out->backend_calls += pim_pool_counts.takes[tasklet];
    }
}
