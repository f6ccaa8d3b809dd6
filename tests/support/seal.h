#ifndef PIM_TESTS_SEAL_H
#define PIM_TESTS_SEAL_H

#include "core/heap.h"

#include <string.h>

/* Version 1's checksum, written apart from the allocator's so that a change to that shows. */
static inline void seal(pim_header_t *header)
{
    uint32_t hash = 0x9e3779b9u;
    header->checksum = 0;
    for (uint32_t offset = 0; offset < header->metadata_bytes; offset += 4) {
        uint32_t word;
        memcpy(&word, (uint8_t *)header + offset, sizeof word);
        hash = (hash + word) * 1025;
        hash ^= hash >> 6;
    }
    header->checksum = hash;
}

#endif
