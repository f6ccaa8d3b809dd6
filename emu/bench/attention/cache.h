/* One DPU with kernels/attention.c. The host makes up keys, values and queries from a seed, and
 * checks every output against its own arithmetic. */
#ifndef PIM_ATTENTION_CACHE_H
#define PIM_ATTENTION_CACHE_H

#include "bench/kernels/attention.h"
#include "bench/workload.h"

typedef struct {
    pim_workload_t workload;
    attention_t *io;
    uint64_t seed;
    bool reserved;   /* memory is reserved statically, so there is no allocator */
    uint64_t cycles; /* of every launch that pim_cache_run has made */
} pim_cache_t;

/* Builds the kernel, with static reservation if the design is NULL. Gives NULL on failure. */
pim_program_t *pim_cache_build(const pim_design_t *design, uint32_t tasklets, pim_error_t *error);

/* `reserved` is how many tokens static reservation sets aside for each request, or 0 for a program
 * with an allocator. Close the cache also after a failure. */
bool pim_cache_open(pim_cache_t *cache, const pim_program_t *program, uint32_t reserved,
                    pim_prefill_t prefill, uint64_t seed, pim_error_t *error);
void pim_cache_close(pim_cache_t *cache);

/* Runs one step of the kernel for these jobs, in the first `layers` layers. Under static
 * reservation, the steps that grow and release do nothing. */
bool pim_cache_run(pim_cache_t *cache, uint32_t step, const attention_job_t *jobs, uint32_t count,
                   uint32_t layers);

/* Whether the heap is sound, and has so many live blocks. */
bool pim_cache_audit(const pim_cache_t *cache, uint32_t blocks);

#endif
