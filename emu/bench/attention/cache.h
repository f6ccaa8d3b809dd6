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
    bool reserved;   /* there is no allocator */
    uint64_t cycles; /* of every launch that pim_cache_run has made */
} pim_cache_t;

/* A NULL design stands for static reservation. NULL on failure. */
pim_program_t *pim_cache_build(const pim_design_t *design, uint32_t tasklets, pim_error_t *error);

/* `reserved` is the tokens of a slot, or 0 for a program with a design. Close the cache also after
 * a failure. */
bool pim_cache_open(pim_cache_t *cache, const pim_program_t *program, uint32_t reserved,
                    pim_prefill_t prefill, uint64_t seed, pim_error_t *error);
void pim_cache_close(pim_cache_t *cache);

/* One step of the kernel for these jobs, in the first `layers` layers.
 * Under static reservation, growing and releasing are nothing to do. */
bool pim_cache_run(pim_cache_t *cache, uint32_t step, const attention_job_t *jobs, uint32_t count,
                   uint32_t layers);

/* Whether the heap is sound, and has so many live blocks. */
bool pim_cache_audit(const pim_cache_t *cache, uint32_t blocks);

#endif
