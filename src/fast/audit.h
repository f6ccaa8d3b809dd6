/* Reading descriptors that may hold anything: after a fault, a stray write or another program. */
#ifndef PIM_FAST_AUDIT_H
#define PIM_FAST_AUDIT_H

#include "span.h"

typedef enum {
    NO_SPAN,    /* the descriptor is all zeros */
    BAD_SPAN,   /* its kind, pages or bitmap are impossible in this heap */
    MISCOUNTED, /* its count of free slots is not that of the bitmap, or all slots are free */
    SOUND_SPAN
} verdict_t;

/* Reads the span that starts at `page` with its whole bitmap, and sets its count of free slots from
 * that. Its owner and list are not judged. */
verdict_t pim_audit_span(uint32_t page, pim_span_t *span);

#endif
