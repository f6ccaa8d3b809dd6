/* The live blocks and the pool's totals. */
#include "audit.h"
#include "pool.h"
#include "run.h"

/* Gives the visitor's verdict: non-zero to stop. */
static int walk_span(uint32_t page, const span_t *span, pim_visitor_t visit, void *context)
{
    uint32_t address = page << PIM_PAGE_SHIFT;
    uint32_t bytes = block_bytes(&span->head);
    const bin_t *bin = bin_of(arena_of(span->head.owner), span->head.kind);
    for (uint32_t slot = 0; slot <= shape_of(span->head.kind)->last_slot; slot++) {
        if (!slot_is_free(span, slot) && !run_holds(bin, address) &&
            visit(pim_hal_pointer(address), bytes, context) != 0) {
            return 1;
        }
        address += bytes;
    }
    return 0;
}

/* Passes over a damaged span; pim_check reports it. */
PIM_HAL_SMALL void pim_design_walk(pim_visitor_t visit, void *context)
{
    pim_fast_close_all_spans();
    for (uint32_t page = first_page(); page < end_page(); page++) {
        span_t span;
        if (!pool_has(page) && pim_fast_read_span(page, &span) &&
            span.head.owner < fast()->tasklets) {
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
    for (uint32_t page = first_page(); page < end_page(); page++) {
        row = pool_has(page) ? row + PIM_PAGE_BYTES : 0;
        if (row > out->largest_free_bytes) {
            out->largest_free_bytes = row;
        }
    }
    uint32_t left = pool_free_pages();
    uint32_t fewest = pim_min(pool()->fewest_pages, left);
    out->free_bytes = left << PIM_PAGE_SHIFT;
    out->footprint_bytes = (fast()->pages - left) << PIM_PAGE_SHIFT;
    out->peak_footprint_bytes = (fast()->pages - fewest) << PIM_PAGE_SHIFT;
    for (uint32_t id = 0; id < fast()->tasklets; id++) {
        out->backend_calls += arena_of(id)->pool_calls;
    }
}
