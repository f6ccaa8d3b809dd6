/* Driving kernels/micro.c, which all of the paper's allocator experiments use. */
#ifndef PIM_BENCH_BATCH_H
#define PIM_BENCH_BATCH_H

#include "bench.h"
#include "kernels/micro.h"

#define PIM_BATCH_VALUES (PIM_TIMED_TASKLETS * MICRO_CALLS)

typedef struct {
    pim_kernel_t kernel;
    micro_t *input; /* the kernel's own variable */
    const micro_result_t *results;
    pim_error_t *error;
} pim_batch_t;

/* Builds and loads the kernel, with all its tasklets active. Close batch->kernel afterwards, also
 * after a failure. */
bool pim_batch_open(pim_batch_t *batch, const pim_design_t *design, const char *flags,
                    uint32_t tasklets, pim_error_t *error);

bool pim_batch_step(const pim_batch_t *batch, uint32_t step);

/* Makes a new heap and runs MICRO_MALLOC. Fails if a block is NULL, misaligned or overlaps another.
 */
bool pim_batch_allocate(const pim_batch_t *batch);

/* These describe the last step. The cycles are those from the first tasklet's start to the last
 * one's end, divided by the calls of one tasklet. The DMA bytes are divided by the calls of all. */
double pim_batch_cycles(const pim_batch_t *batch);
double pim_batch_dma_bytes(const pim_batch_t *batch);
size_t pim_batch_values(const pim_batch_t *batch, uint32_t values[PIM_BATCH_VALUES]);

/* The designs that cache their metadata in software count its hits only when built with this flag.
 * That is a second build, so that counting slows no timed run. */
#define PIM_COUNTING_FLAG "-DPIM_COUNT_HITS"
bool pim_batch_counts_in_software(const pim_design_t *design);

/* The percentage of metadata accesses that hit in pim_batch_allocate; PIM_NO_VALUE for none. */
bool pim_batch_hit_rate(const pim_batch_t *batch, double *percent);

#endif
