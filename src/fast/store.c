/* Detaching, attaching and recovering. The descriptors' kinds and bitmaps say everything: the pool
 * and the lists are rebuilt from them, for whatever tasklet count the new program has. */
#include "audit.h"
#include "hints.h"

void pim_design_store(void)
{
    pim_trim_all();
}

/* Puts the pages [page, end), which may be none, into the pool. */
static void give_pages(uint32_t page, uint32_t end)
{
    if (page != end) {
        pim_fast_pool_add(page, end);
    }
}

/* A fault can come between the DMAs of a descriptor and of its annex, so only in a detached heap
 * must the counts of free slots be right. */
static PIM_HAL_SMALL bool rebuild_pool(bool detached)
{
    uint32_t page = first_page();
    uint32_t gap = page; /* no span lies in [gap, page) */
    if (!pim_fast_no_spans(page - 1, page)) {
        return false;
    }
    while (page < end_page()) {
        span_t span;
        if (pim_fast_no_spans(page, page + 1)) {
            page++;
        } else if ((detached ? pim_fast_read_counted_span(page, &span)
                             : pim_fast_read_span(page, &span)) &&
                   pim_fast_no_spans(page + 1, page + span.head.pages)) {
            give_pages(gap, page);
            gap = page += span.head.pages;
        } else {
            return false;
        }
    }
    give_pages(gap, page);
    return true;
}

/* The remainder by the tasklet count, without the code that a division would link. */
static uint8_t new_owner(uint32_t owner)
{
    while (owner >= pim_hal_peek(&fast()->tasklets)) {
        owner -= fast()->tasklets;
    }
    return (uint8_t)owner;
}

/* Gives the span's pages. */
static uint32_t adopt_span(uint32_t page)
{
    span_t span;
    (void)pim_fast_read_span(page, &span);
    span.head.free_slots = (uint16_t)pim_fast_count_free_slots(&span);
    span.head.owner = new_owner(span.head.owner);
    if (span.head.free_slots > shape_of(span.head.kind)->last_slot) {
        erase_descriptor(page);
        give_pages(page, page + span.head.pages);
    } else {
        if (span.head.free_slots != 0) {
            list_span(bin_of(arena_of(span.head.owner), span.head.kind), page, &span.head);
        }
        write_descriptor(page, &span);
    }
    return span.head.pages;
}

PIM_HAL_SMALL pim_status_t pim_design_load(bool detached)
{
    pim_fast_configure();
    if (!rebuild_pool(detached)) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    pim_heap_mark_attached();
    for (uint32_t page = first_page(); page < end_page();) {
        page += pool_has(page) ? 1 : adopt_span(page);
    }
    for (uint32_t word = 0; word < POOL_WORDS; word++) {
        if (pool_word(word) != 0 && pool_word(word) != ALL_BITS) {
            (void)pim_fast_find_in_word(word, MAX_HINT); /* lowers its hint */
        }
    }
    pool()->left_pages = pool()->fewest_pages = (uint16_t)pool_free_pages();
    return PIM_OK;
}
