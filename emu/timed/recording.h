/* Writes the allocations of a DPU's launches as one trace. It watches the allocator's functions
 * from outside, so the cycles are the same. */
#ifndef PIM_TIMED_RECORDING_H
#define PIM_TIMED_RECORDING_H

#include "engine.h"

typedef struct pim_recording pim_recording_t;

/* NULL if the file cannot be written. */
pim_recording_t *pim_recording_open(const char *path, pim_error_t *error);

/* Records the launches of the DPU until its next pim_dpu_load. `program` is the one that it has. */
void pim_recording_watch(pim_recording_t *recording, pim_dpu_t *dpu, const pim_program_t *program);

/* Each gives NULL on success, or else the reason why the trace is incomplete. */
const char *pim_recording_flush(pim_recording_t *recording);
const char *pim_recording_close(pim_recording_t *recording);

#endif
