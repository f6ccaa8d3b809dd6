/* What the case studies' kernels share with their host drivers: the variables `workload` and
 * `call_counts`, and the upper part of MRAM.
 *
 *   0                  WORKLOAD_LOG_AT                  WORKLOAD_HEAP_AT
 *   | the kernel's own | each tasklet's log of mallocs  | the heap         |
 */
#ifndef PIM_KERNELS_WORKLOAD_H
#define PIM_KERNELS_WORKLOAD_H

#include <pim_malloc.h>

#define WORKLOAD_LOG_AT (20u << 20)
#define WORKLOAD_HEAP_AT (32u << 20)
#define WORKLOAD_LOG_CALLS(tasklets)                                                               \
    ((WORKLOAD_HEAP_AT - WORKLOAD_LOG_AT) / (uint32_t)sizeof(workload_call_t) / (tasklets))

enum { WORKLOAD_INIT, WORKLOAD_SURVEY, WORKLOAD_CHECK, WORKLOAD_OWN_STEPS };

typedef struct {
    uint32_t step;
    uint32_t prefill; /* a pim_prefill_t */
    uint32_t logging;
    uint32_t heap_full; /* a result: a malloc failed */
    pim_stats_t stats;  /* the result of WORKLOAD_SURVEY; of a slab, only live_blocks */
} workload_t;

typedef struct {
    uint32_t start; /* the cycle of its launch, modulo 2^32 */
    uint32_t cycles;
    uint32_t block;
    uint32_t size;
} workload_call_t;

#ifdef __DPU__
/* Each kernel has its own; it runs on every tasklet, and gives 0 for success. */
int workload_step(uint32_t step);

/* Blocks come from the heap, or with -DSLAB -DNODE_BYTES=N from a slab in its place. */
#ifdef SLAB
#include <pim_slab.h>
extern pim_slab_t workload_nodes;
#define workload_take(size) pim_slab_alloc(&workload_nodes)
#define workload_free(block) (pim_slab_free(&workload_nodes, block), PIM_OK)
#else
#define workload_take pim_malloc
#define workload_free pim_free
#endif

/* workload_take, timed and logged if the host asks for that. Gives a bank offset, or 0. */
uint32_t workload_malloc(uint32_t size);
#endif

#endif
