/* pim-emu run --record, on the timed engine. */
#ifndef PIM_CLI_RECORD_H
#define PIM_CLI_RECORD_H

#include "timed/engine.h"

/* As pim_dpu_launch, and writes the kernel's allocations to the file `path`, up to a fault too. It
 * watches the allocator's functions from outside, so the cycles are the same. */
bool pim_launch_recorded(pim_dpu_t *dpu, const pim_program_t *program, uint64_t cycle_limit,
                         const char *path, pim_error_t *error);

#endif
