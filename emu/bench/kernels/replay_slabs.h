/* The slabs of a replay. -DSLAB_0=BYTES, and so on up to SLAB_3, gives a slab the requests that
 * round up to that size. Without any, these calls are the heap's. */
#ifndef PIM_KERNELS_REPLAY_SLABS_H
#define PIM_KERNELS_REPLAY_SLABS_H

#include "replay.h"

#include <stdbool.h>

#ifdef SLAB_0
#include <pim_slab.h>
#endif

#if defined(SLAB_3)
#define EACH_SLAB(STEP) STEP(0) STEP(1) STEP(2) STEP(3)
#elif defined(SLAB_2)
#define EACH_SLAB(STEP) STEP(0) STEP(1) STEP(2)
#elif defined(SLAB_1)
#define EACH_SLAB(STEP) STEP(0) STEP(1)
#elif defined(SLAB_0)
#define EACH_SLAB(STEP) STEP(0)
#else
#define EACH_SLAB(STEP)
#endif

#define DEFINE_SLAB(index) PIM_SLAB_DEFINE(slab_##index, SLAB_##index);
EACH_SLAB(DEFINE_SLAB)

/* Each slab's range is a block of the heap, so that the heap's footprint counts it. It has room for
 * the nodes that the other tasklets may keep cached. */
static inline bool open_slabs(const replay_t *plan)
{
#define OPEN(index)                                                                                \
    {                                                                                              \
        uint32_t nodes = plan->slab_nodes[index] + (NR_TASKLETS - 1) * PIM_SLAB_DEFAULT_CACHE;     \
        uint32_t bytes = PIM_SLAB_HEADER_BYTES + nodes * SLAB_##index;                             \
        __mram_ptr void *range = pim_malloc(bytes);                                                \
        if (range == NULL || pim_slab_init(&slab_##index, range, bytes) != PIM_OK) {               \
            return false;                                                                          \
        }                                                                                          \
    }
    EACH_SLAB(OPEN)
    (void)plan;
    return true;
}

static inline __mram_ptr void *take_block(uint32_t size)
{
#define TAKE(index)                                                                                \
    if (((size + 7) & ~7u) == SLAB_##index) {                                                      \
        return pim_slab_alloc(&slab_##index);                                                      \
    }
    EACH_SLAB(TAKE)
    return pim_malloc(size);
}

static inline pim_status_t give_back(__mram_ptr void *block)
{
#define GIVE_BACK(index)                                                                           \
    if (pim_slab_owns(&slab_##index, block)) {                                                     \
        pim_slab_free(&slab_##index, block);                                                       \
        return PIM_OK;                                                                             \
    }
    EACH_SLAB(GIVE_BACK)
    return pim_free(block);
}

#endif
