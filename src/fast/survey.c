/* The live blocks and the pool's totals. */
#include "pool.h"
#include "span.h"

/* Gives the visitor's verdict: non-zero to stop. */
static int walk_span(uint32_t page, const span_t *span, pim_visitor_t visit, void *context)
{
    uint32_t address = page << PIM_PAGE_SHIFT;
    uint32_t bytes = block_bytes(span);
    const run_t *run = run_of(&fast()->arenas[span->head.owner], span->head.kind);
    for (uint32_t slot = 0; slot <= fast()->kinds[span->head.kind].last_slot; slot++) {
        if (!slot_marked_free(span, slot) && !run_holds(run, address) &&
            visit(pim_hal_pointer(address), bytes, context) != 0) {
            return 1;
        }
        address += bytes;
    }
    return 0;
}

/* Passes over a damaged span; pim_check reports it. */
void pim_design_walk(pim_visitor_t visit, void *context)
{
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

void pim_design_stats(pim_stats_t *out)
{
    uint32_t stretch = 0;
    for (uint32_t page = first_page(); page < end_page(); page++) {
        stretch = pool_has(page) ? stretch + PIM_PAGE_BYTES : 0;
        if (stretch > out->largest_free_bytes) {
            out->largest_free_bytes = stretch;
        }
    }
    out->footprint_bytes = fast()->pool.used_pages << PIM_PAGE_SHIFT;
    out->peak_footprint_bytes = pool_peak_pages() << PIM_PAGE_SHIFT;
    out->free_bytes = fast()->bytes - out->footprint_bytes;
    for (uint32_t id = 0; id < fast()->tasklets; id++) {
        out->backend_calls += fast()->arenas[id].pool_calls;
    }
}
