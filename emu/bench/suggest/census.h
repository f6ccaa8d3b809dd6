/* How many blocks of each size a trace has live. Sizes are rounded up to a multiple of 8. */
#ifndef PIM_SUGGEST_CENSUS_H
#define PIM_SUGGEST_CENSUS_H

#include "bench/input/trace.h"

#define PIM_SIZE_STEP 8u

typedef struct {
    uint32_t bytes;
    uint32_t at_peak; /* the blocks that are live when the trace has the most bytes live */
    uint32_t most;    /* the most blocks that are ever live at once */
    bool resized;     /* some realloc starts from or leads to this size */
    uint32_t callers; /* a bit for each tasklet that asks for it */
} pim_size_count_t;

typedef struct {
    pim_size_count_t *sizes; /* ascending, without 0; the caller frees it */
    uint32_t count;
} pim_census_t;

uint32_t pim_rounded_size(uint32_t bytes);

pim_census_t pim_census_take(const pim_trace_t *trace);

#endif
