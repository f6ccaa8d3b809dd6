#include "buddy.h"

#include "paper/walk.h"
#include "platform/error.h"

#include <stdlib.h>
#include <time.h>

PIM_HAL_STATE uint8_t *pim_host_metadata;

/* A host reaches the nodes directly, and needs no buffer in front of them. */

static inline uint32_t load_nodes(uint32_t address)
{
    uint32_t word;
    pim_hal_read(address, &word, sizeof word);
    return word;
}

static inline void store_nodes(uint32_t address, uint32_t word)
{
    pim_hal_write(&word, address, sizeof word);
}

void pim_nodes_flush(void)
{
}

void pim_nodes_drop(void)
{
}

static double thread_seconds(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

bool pim_host_allocate(uint32_t size, uint32_t count, uint32_t *blocks, double *seconds)
{
    pim_host_metadata =
        pim_zalloc(pim_design_metadata_bytes(WORKLOAD_HEAP_AT, PIM_DEFAULT_HEAP_BYTES), 1);
    bool ok = pim_init(NULL) == PIM_OK;
    double start = thread_seconds();
    for (uint32_t index = 0; index < count; index++) {
        blocks[index] = pim_hal_offset(pim_malloc(size));
    }
    *seconds = thread_seconds() - start;
    free(pim_host_metadata);
    return ok;
}
