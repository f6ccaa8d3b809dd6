/* What replay.c and its host drivers exchange: the variables `replay` and `results`, and MRAM.
 *
 *   0              REPLAY_SLOTS_AT       REPLAY_CYCLES_AT                    REPLAY_HEAP_AT
 *   | operations   | each tasklet's slots | each operation's cycles, if kept | the heap      |
 */
#ifndef PIM_KERNELS_REPLAY_H
#define PIM_KERNELS_REPLAY_H

#include <pim_malloc.h>
#include <stdint.h>

#define REPLAY_MAX_OPERATIONS (1u << 20)
#define REPLAY_MAX_SLOTS (2u << 20) /* of all tasklets together */
#define REPLAY_SLOTS_AT (8u << 20)
#define REPLAY_CYCLES_AT (24u << 20)
#define REPLAY_HEAP_AT (32u << 20)
#define REPLAY_FREE UINT32_MAX
#define REPLAY_RESIZE (1u << 31)
#define REPLAY_CALLER_SHIFT 24
#define REPLAY_CALLER (31u << REPLAY_CALLER_SHIFT)
#define REPLAY_MAX_SLABS 4u

enum { REPLAY_OK, REPLAY_OUT_OF_MEMORY, REPLAY_OVERWRITTEN, REPLAY_FREE_REFUSED, REPLAY_BAD_HEAP };

/* Allocates `size` bytes into an empty slot; or, for REPLAY_FREE, frees the slot's block. With
 * REPLAY_RESIZE in `slot`, reallocates it. Slots past a tasklet's own are the next tasklet's.
 *
 * Compiled with -DIN_TURNS=1, the tasklets share one list and its slots. They carry it out in its
 * order, each operation by the tasklet that the bits REPLAY_CALLER of `slot` name. */
typedef struct {
    uint32_t size;
    uint32_t slot;
} replay_operation_t;

static inline uint32_t replay_slot(const replay_operation_t *operation)
{
    return operation->slot & ~(REPLAY_RESIZE | REPLAY_CALLER);
}

static inline uint32_t replay_caller(const replay_operation_t *operation)
{
    return (operation->slot & REPLAY_CALLER) >> REPLAY_CALLER_SHIFT;
}

typedef struct {
    uint32_t operations;
    uint32_t stride;      /* from one tasklet's operations to the next's; 0: all have the same */
    uint32_t untimed;     /* operations that come first, and end at a barrier */
    uint32_t phase;       /* timed operations from one barrier to the next; 0: all */
    uint32_t slots;       /* of one tasklet */
    uint32_t verify;      /* fill each block, and compare it when it is freed or the replay ends */
    uint32_t keep_cycles; /* of every timed operation */
    uint32_t peak_footprint_bytes;         /* the result */
    uint32_t slab_nodes[REPLAY_MAX_SLABS]; /* the most that are live; see replay_slabs.h */
    uint16_t size_classes[PIM_MAX_SIZE_CLASSES + 1]; /* empty: the design's */
} replay_t;

typedef struct {
    uint64_t cycles; /* inside the timed calls */
    uint32_t status;
    uint32_t done; /* operations */
} replay_result_t;

#endif
