/* From a request to its size class, in one table look-up. */
#ifndef PIM_CORE_SIZE_CLASS_H
#define PIM_CORE_SIZE_CLASS_H

#include "heap.h"

#define PIM_GRAIN_SHIFT 3u
#define PIM_GRAIN_BYTES (1u << PIM_GRAIN_SHIFT)

/* Whether a list, ended by 0, is ascending multiples of 8 within the limits of pim_malloc.h.
 * The empty list is not. */
bool pim_size_classes_valid(const uint16_t *sizes);

/* Sets table[(size - 1) >> PIM_GRAIN_SHIFT], for the first `entries` entries, to the smallest of
 * pim_heap's classes that holds `size`. Sizes that no class holds get the number of classes. */
static inline void pim_size_classes_index(uint8_t *table, uint32_t entries)
{
    uint32_t index = 0;
    for (uint32_t entry = 0; entry < entries; entry++) {
        table[entry] = (uint8_t)index;
        index += pim_heap.size_classes[index] == (entry + 1) << PIM_GRAIN_SHIFT;
    }
}

#endif
