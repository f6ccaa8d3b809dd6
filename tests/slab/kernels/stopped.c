/* Work on a slab that the test stops at every cycle, and a later launch that takes what is left. */
#include "stopped.h"

#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <pim_slab.h>

#define NODE_BYTES 16u

PIM_SLAB_DEFINE_WITH_CACHE(nodes, NODE_BYTES, STOPPED_CACHE);
__mram_noinit uint8_t range[PIM_SLAB_HEADER_BYTES + STOPPED_NODES * NODE_BYTES];
__host volatile stopped_t stopped;
BARRIER_INIT(trimmed, NR_TASKLETS);

/* A node stops counting as live before it is freed. */
static void release(volatile uint32_t *live)
{
    uint32_t node = *live;
    *live = 0;
    pim_slab_free(&nodes, (__mram_ptr void *)node);
}

static void work(volatile uint32_t *live)
{
    for (uint32_t round = 0; round < 2; round++) {
        for (uint32_t index = 0; index < STOPPED_EACH; index++) {
            live[index] = (uint32_t)pim_slab_alloc(&nodes);
        }
        for (uint32_t index = round; index < STOPPED_EACH; index++) {
            release(&live[index]);
        }
        if (me() % 2 != 0) {
            pim_slab_trim(&nodes);
        }
    }
}

static void drain(void)
{
    uint32_t count = 0;
    for (uint32_t node; count <= STOPPED_NODES && (node = (uint32_t)pim_slab_alloc(&nodes)) != 0;) {
        stopped.free_nodes[count++] = node;
    }
    stopped.drained = count;
}

int main(void)
{
    if (stopped.step == STOPPED_INIT) {
        return me() == 0 ? (int)pim_slab_init(&nodes, range, sizeof range) : 0;
    }
    if (stopped.step == STOPPED_WORK) {
        work(stopped.live[me()]);
        return 0;
    }
    pim_slab_trim(&nodes);
    barrier_wait(&trimmed);
    if (me() == 0) {
        drain();
    }
    return 0;
}
