/* Running lists of mallocs and frees on a DPU. */
#ifndef PIM_BENCH_REPLAY_H
#define PIM_BENCH_REPLAY_H

#include "bench.h"
#include "input/trace.h"

#define PIM_REPLAY_HEAP_FULL "the 32 MiB heap is full"

/* Replays twice on a DPU that has kernels/replay.c: with the contents of every block written and
 * verified, and then for the time. Fills in plan->peak_footprint_bytes, and gives the cycles that
 * the slowest tasklet spent inside its timed calls. */
bool pim_replay(const pim_kernel_t *kernel, replay_t *plan, const replay_operation_t *operations,
                uint64_t *cycles, pim_error_t *error);

/* The same for a trace, on a kernel that is compiled with `flags`. The caller fills in only the
 * slabs and the size classes of `plan`. `cycles` become those of one copy of the trace. */
bool pim_replay_trace(const pim_trace_t *trace, const pim_design_t *design, const char *flags,
                      replay_t *plan, uint64_t *cycles, pim_error_t *error);

#endif
