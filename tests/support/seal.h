#ifndef PIM_TESTS_SEAL_H
#define PIM_TESTS_SEAL_H

#include "core/heap.h"

#include <string.h>

/* Gives a stored heap its checksum. This is a second implementation of the stored one, so that a
 * test fails if the allocator's own changes. */
static inline void seal(pim_header_t *header)
{
    uint32_t hash = 0x9e3779b9u;
    uint32_t bytes = header->state == PIM_HEAP_SUSPENDED ? sizeof *header : header->metadata_bytes;
    header->checksum = 0;
    for (uint32_t offset = 0; offset < bytes; offset += 4) {
        uint32_t word;
        memcpy(&word, (uint8_t *)header + offset, sizeof word);
        hash = (hash + word) * 1025;
        hash ^= hash >> 6;
    }
    header->checksum = hash;
}

#endif
