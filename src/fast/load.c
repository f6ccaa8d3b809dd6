/* Detaching, attaching and recovering. The descriptors' kinds and bitmaps say everything: the pool
 * and the lists are rebuilt from them, for whatever tasklet count the new program has. */
#include "../core/persist.h"
#include "audit.h"

void pim_design_store(void)
{
    pim_trim_all();
}

PIM_INLINE void give_gap(uint32_t first, uint32_t end)
{
    if (first != end) {
        pool_give(first, end);
    }
}

/* Judges every descriptor, and writes nothing to MRAM. A fault can come between the DMAs of a
 * descriptor and of its annex, so the counts may be wrong in a heap that was never detached. */
static inline bool rebuild_pool(void)
{
    verdict_t least = pim_heap.state == PIM_HEAP_ATTACHED ? MISCOUNTED : SOUND_SPAN;
    uint32_t span_end = first_page(); /* of the latest span, or of the metadata */
    for (uint32_t page = first_page() - 1; page < pim_layout.end_page; page++) {
        pim_span_t span;
        verdict_t verdict = pim_audit_span(page, &span);
        if (verdict != NO_SPAN) {
            if (verdict < least || page < span_end) {
                return false;
            }
            give_gap(span_end, page);
            span_end = page + span.head.pages;
        }
    }
    give_gap(span_end, pim_layout.end_page);
    return true;
}

/* Gives the span's pages. */
static inline uint32_t adopt_span(uint32_t page)
{
    pim_span_t span;
    (void)pim_audit_span(page, &span);
    span.head.owner = (uint8_t)arena_for(span.head.owner);
    write_head(page, &span.head);
    if (span.head.free_slots != 0) {
        (void)relist_span(&pim_arenas[span.head.owner], page);
    }
    return span.head.pages;
}

PIM_HAL_SMALL pim_status_t pim_design_load(void)
{
    pim_fast_configure();
    if (!rebuild_pool()) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    pim_heap_mark_attached();
    for (uint32_t page = first_page(); page < pim_layout.end_page;) {
        page += pool_has(page) ? 1 : adopt_span(page);
    }
    return PIM_OK;
}
