/* Making a heap. Each design defines pim_init_unfilled as a call of this, beside its own steps, so
 * that the compiler merges them even when the sources are compiled one by one. */
#ifndef PIM_CORE_MAKE_H
#define PIM_CORE_MAKE_H

#include "heap.h"

PIM_INLINE pim_status_t pim_heap_make(__mram_ptr void *base, uint32_t size, const uint16_t *classes,
                                      pim_prefill_t prefill)
{
    if (!pim_heap_serves_program()) {
        return PIM_ERR_TASKLETS;
    }
    uint32_t start = pim_heap_base_offset(base);
    if (PIM_HAL_RARELY(start > PIM_HAL_BANK_BYTES) || size > PIM_HAL_BANK_BYTES - start) {
        return PIM_ERR_HEAP_RANGE;
    }
    uint32_t padding = (0 - start) % PIM_GRAIN_BYTES;
    start += padding;
    size -= pim_min(padding, size);
    uint32_t metadata_bytes = pim_design_metadata_bytes(start, size);
    if (metadata_bytes == 0) {
        return PIM_ERR_HEAP_TOO_SMALL;
    }

    pim_heap_begin_opening();
    pim_hal_store(&pim_served.bytes, 0); /* from here on, a fault leaves no usable heap */
    pim_heap_clear(&pim_heap, sizeof pim_heap);
    pim_heap.version = PIM_HEAP_VERSION;
    pim_heap.design = pim_design_id;
    pim_heap.state = PIM_HEAP_ATTACHED;
    pim_heap.base = start;
    pim_heap.size = size;
    pim_heap.metadata_bytes = metadata_bytes;
    pim_heap.prefill = (uint32_t)prefill;
    uint16_t *stored = pim_heap.size_classes;
    do {
        *stored++ = *classes++;
    } while (*classes != 0);
    pim_design_format();
    pim_heap_end_opening();
    return PIM_OK;
}

#endif
