/* The three calls of the PIM-malloc paper, over pim_malloc.h. They work with every design. */
#ifndef PIM_MALLOC_PAPER_H
#define PIM_MALLOC_PAPER_H

#include "pim_malloc.h"

/* Makes a heap of `heapSize` bytes at DPU_MRAM_HEAP_POINTER. `sizeClasses` is ascending and ends
 * with 0; NULL gives the design's own. The paper's call has no result; this one is pim_init's. */
static inline pim_status_t initAllocator(int heapSize, const int *sizeClasses)
{
    uint16_t sizes[PIM_MAX_SIZE_CLASSES + 1];
    pim_config_t config = {NULL, (uint32_t)heapSize, NULL, PIM_PREFILL_DEFAULT};
    for (uint32_t index = 0; sizeClasses != NULL && config.size_classes == NULL; index++) {
        if (index > PIM_MAX_SIZE_CLASSES || (uint32_t)sizeClasses[index] > PIM_MAX_CLASS_BYTES) {
            return PIM_ERR_SIZE_CLASSES;
        }
        sizes[index] = (uint16_t)sizeClasses[index];
        config.size_classes = sizes[index] == 0 ? sizes : NULL;
    }
    return pim_init(&config);
}

static inline __mram_ptr void *pimMalloc(size_t size)
{
    return pim_malloc(size);
}

static inline pim_status_t pimFree(__mram_ptr void *block)
{
    return pim_free(block);
}

#endif
