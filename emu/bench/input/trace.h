/* Reads a malloc trace: our own form, or a log of glibc's mtrace or of Valgrind. */
#ifndef PIM_INPUT_TRACE_H
#define PIM_INPUT_TRACE_H

#include "bench/kernels/replay.h"
#include "platform/error.h"
#include "reading.h"

typedef struct {
    replay_operation_t *operations; /* the caller frees it, also after a failure */
    uint32_t count;
    uint32_t slots;    /* the most blocks that are live at once */
    uint32_t tasklets; /* the highest number of one that calls, plus 1 */
    uint32_t copies;   /* 1, or `tasklets` if each is to replay all the operations */
    uint64_t peak_live_bytes;
    char how[PIM_HOW_BYTES];
} pim_trace_t;

/* Whether --format takes this name for a trace. */
bool pim_is_trace_format(const char *name);

bool pim_trace_read_as(const char *path, const pim_reading_t *reading, pim_trace_t *trace,
                       pim_error_t *error);
#define pim_trace_read(path, trace, error)                                                         \
    pim_trace_read_as(path, &(pim_reading_t){0}, trace, error)

#endif
