/* Driving kernels/sizes.c: the cycles of an allocation and its free, at one size. */
#ifndef PIM_BENCH_PAIRS_H
#define PIM_BENCH_PAIRS_H

#include "bench.h"

/* An allocator of kernels/allocator.h that is not a design of the heap, and the flag that selects
 * it. */
typedef struct {
    const char *name;
    const char *flag;
} pim_rival_t;

enum { PIM_SLAB, PIM_OWN_LIST, PIM_LOCKED_LIST, PIM_NODE_ALLOCATORS };
extern const pim_rival_t pim_node_allocators[PIM_NODE_ALLOCATORS];
extern const pim_rival_t pim_bump_pointer;
extern const pim_rival_t pim_no_allocator;

/* As pim_kernel_build, with a rival as the allocator. One that serves a single size gets `size`. */
pim_program_t *pim_rival_build(const pim_rival_t *rival, const char *files, const char *flags,
                               uint32_t size, uint32_t tasklets, pim_error_t *error);

typedef enum {
    PIM_FIRST_BATCH, /* on a new allocator, each tasklet allocates a batch and frees it */
    PIM_LATER_BATCH, /* the same again */
    PIM_CHURN,       /* then each frees or allocates at random, with about half a batch live */
    PIM_PATTERNS
} pim_pattern_t;

/* The cycles from the first tasklet's start to the last one's end, divided by the calls of one
 * tasklet. PIM_CHURN mixes the two calls, so it has only pair_cycles. */
typedef struct {
    double malloc_cycles;
    double free_cycles;
    double pair_cycles;
} pim_pair_t;

/* Sorts the addresses of blocks of one size, and fails if one is misaligned or overlaps another. */
bool pim_check_blocks(uint32_t *blocks, size_t count, uint32_t size, pim_error_t *error);

/* Runs the first `patterns` patterns. With `checked`, fails unless the blocks are aligned and
 * apart at each step. */
bool pim_pairs_run(const pim_program_t *program, uint32_t size, size_t patterns, bool checked,
                   pim_pair_t *pairs, pim_error_t *error);

/* Gives the pair_cycles of PIM_FIRST_BATCH at each size. `allocator` is a design's name or "slab".
 */
bool pim_measure_pairs(const char *allocator, uint32_t tasklets, const uint32_t *sizes,
                       size_t count, double *pair_cycles, pim_error_t *error);

#endif
