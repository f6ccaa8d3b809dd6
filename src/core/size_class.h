/* From a request to its size class, in one table look-up. */
#ifndef PIM_CORE_SIZE_CLASS_H
#define PIM_CORE_SIZE_CLASS_H

#include "heap.h"

#define PIM_GRAIN_SHIFT 3u

/* Whether a list, ended by 0, is ascending multiples of 8 within the limits of pim_malloc.h.
 * The empty list is not. */
PIM_INLINE bool pim_size_classes_valid(const uint16_t *sizes)
{
    uint32_t previous = 0;
    uint32_t index = 0;
    do {
        uint32_t size = sizes[index];
        if (size <= previous) {
            return size == 0 && index != 0;
        }
        if (((size - PIM_GRAIN_BYTES) & ~(PIM_MAX_CLASS_BYTES - PIM_GRAIN_BYTES)) != 0) {
            break; /* too large, or no multiple of 8 */
        }
        previous = size;
    } while (index++ != PIM_MAX_SIZE_CLASSES);
    return false;
}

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
