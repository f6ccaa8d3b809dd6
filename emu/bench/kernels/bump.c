#include "bump.h"

#include <defs.h>

#define SHARE_BYTES (PIM_DEFAULT_HEAP_BYTES / NR_TASKLETS & ~7u)

static struct {
    uint32_t next;
    uint32_t end;
} shares[NR_TASKLETS];

void bump_init(void)
{
    for (uint32_t id = 0; id < NR_TASKLETS; id++) {
        shares[id].next = id * SHARE_BYTES + 8; /* no block at offset 0 */
        shares[id].end = (id + 1) * SHARE_BYTES;
    }
}

__mram_ptr void *bump_malloc(size_t size)
{
    uint32_t block = shares[me()].next;
    if (size - 1 >= shares[me()].end - block) {
        return NULL;
    }
    shares[me()].next = block + ((size + 7) & ~7u);
    return (__mram_ptr void *)block;
}
