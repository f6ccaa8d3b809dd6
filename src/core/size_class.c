#include "size_class.h"

bool pim_size_classes_valid(const uint16_t *sizes)
{
    uint32_t previous = 0;
    for (uint32_t index = 0; sizes[index] != 0; index++) {
        uint32_t size = sizes[index];
        if (index == PIM_MAX_SIZE_CLASSES || size <= previous || size % PIM_GRAIN_BYTES != 0) {
            return false;
        }
        previous = size;
    }
    return previous != 0 && previous <= PIM_MAX_CLASS_BYTES;
}
