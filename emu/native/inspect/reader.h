/* One design's own code, as the inspector calls it. */
#ifndef PIM_INSPECT_READER_H
#define PIM_INSPECT_READER_H

#include <pim_malloc.h>

typedef struct {
    const char *design;
    /* Attaches or recovers the heap at `base` of the calling thread's DPU, checks it, and if it is
     * sound walks it and fills in `stats`. */
    pim_status_t (*read)(void *base, pim_visitor_t visit, void *context, pim_stats_t *stats);
} pim_reader_t;

#endif
