/* A shadow model of the host's heap, for its test and its fuzz target. It knows which address each
 * call must give, and what every byte of the heap must hold on each DPU. The calls give a promise
 * that was broken, or NULL. */
#ifndef PIM_TESTS_HOST_HEAP_MODEL_H
#define PIM_TESTS_HOST_HEAP_MODEL_H

#include <pim_host.h>

#define HEAP_MODEL_DPUS 3u
#define HEAP_MODEL_BYTES 8192u /* the most that a heap may have */

typedef struct {
    struct dpu_set_t set;
    pim_host_heap_t *heap;
    uint32_t base, end;
    uint32_t count; /* of live blocks, which are in address order */
    struct {
        uint32_t address, bytes;
    } blocks[HEAP_MODEL_BYTES / 8];
    uint8_t mram[HEAP_MODEL_DPUS][HEAP_MODEL_BYTES]; /* from `base` */
} heap_model_t;

/* `set` has HEAP_MODEL_DPUS DPUs. Neither number is 0, and `bytes` is at least 16. */
const char *heap_model_start(heap_model_t *model, struct dpu_set_t set, uint32_t base,
                             uint32_t bytes);

/* Makes one call, right or wrong, which the bits of `choice` select. */
const char *heap_model_step(heap_model_t *model, uint64_t choice);

/* Compares all of MRAM, frees every block, takes the heap as one, and destroys it. */
const char *heap_model_finish(heap_model_t *model);

#endif
