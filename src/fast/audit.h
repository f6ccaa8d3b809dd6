/* Reading descriptors that may hold anything: after a fault, a stray write or another program. */
#ifndef PIM_FAST_AUDIT_H
#define PIM_FAST_AUDIT_H

#include "span.h"

/* Reads the span that starts at `page` with its whole bitmap, and gives whether its kind, pages and
 * bitmap are possible in this heap. Its count of free slots, owner and list are not judged. */
bool pim_fast_read_span(uint32_t page, span_t *span);

uint32_t pim_fast_count_free_slots(const span_t *span);

/* pim_fast_read_span, and whether the count of free slots is right too. */
bool pim_fast_read_counted_span(uint32_t page, span_t *span);

/* Whether no span starts at any of the pages [page, end). */
bool pim_fast_no_spans(uint32_t page, uint32_t end);

/* Writes every open span to MRAM, for a caller that is alone in the allocator. */
void pim_fast_close_all_spans(void);

#endif
