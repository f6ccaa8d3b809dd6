/* Malloc traces: `Alloc(bytes),` or `Free(n),` a line, where n counts allocations from 0. */
#ifndef PIM_INPUT_TRACE_H
#define PIM_INPUT_TRACE_H

#include "bench/kernels/replay.h"
#include "platform/error.h"

typedef struct {
    replay_operation_t *operations; /* the caller frees it, also after a failure */
    uint32_t count;
    uint32_t slots; /* the most blocks that are live at once */
    uint64_t peak_live_bytes;
} pim_trace_t;

bool pim_trace_read(const char *path, pim_trace_t *trace, pim_error_t *error);

#endif
