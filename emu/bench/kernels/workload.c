/* The steps that every case study has, and its log of mallocs. */
#include "workload.h"

#include "words.h"

#include <defs.h>

__host workload_t workload;
__host uint32_t call_counts[NR_TASKLETS];

uint32_t workload_malloc(uint32_t size)
{
    __dma_aligned workload_call_t call;
    uint32_t start = pim_engine_clock();
    uint32_t block = (uint32_t)workload_take(size);
    call = (workload_call_t){start, pim_engine_clock() - start, block, size};
    if (block == 0) {
        workload.heap_full = 1;
    } else if (workload.logging) {
        uint32_t index = call_counts[me()]++;
        if (index < WORKLOAD_LOG_CALLS(NR_TASKLETS)) {
            index += me() * WORKLOAD_LOG_CALLS(NR_TASKLETS);
            mram_write(&call, at(WORKLOAD_LOG_AT + index * sizeof call), sizeof call);
        }
    }
    return block;
}

#ifdef SLAB
PIM_SLAB_DEFINE(workload_nodes, NODE_BYTES);

/* A link is a node's offset, and above that how many nodes it stands for (docs/internals.md). */
#define LINK_NODES(link) ((link) >> 27)
#define LINK_NODE(link) ((link) & ((1u << 27) - 1))

/* A slab keeps no count, so this walks its stored form. */
static uint32_t count_live_nodes(void)
{
    pim_slab_header_t header;
    mram_read(at(WORKLOAD_HEAP_AT), &header, sizeof header);
    uint32_t live = (header.fresh - header.base - PIM_SLAB_HEADER_BYTES) / NODE_BYTES;
    for (uint32_t list = 0; list < PIM_SLAB_LISTS; list++) {
        for (uint32_t link = header.lists[list]; link != 0;) {
            __mram_ptr const uint32_t *slots = at(LINK_NODE(link));
            live -= LINK_NODES(link);
            link = slots[LINK_NODES(link) - 1];
        }
    }
    return live;
}

static pim_status_t common_step(uint32_t step)
{
    if (step == WORKLOAD_INIT) {
        return pim_slab_init(&workload_nodes, at(WORKLOAD_HEAP_AT), PIM_DEFAULT_HEAP_BYTES);
    }
    pim_status_t status = pim_slab_detach(&workload_nodes);
    if (status != PIM_OK) {
        return status;
    }
    workload.stats.live_blocks = count_live_nodes();
    return pim_slab_attach(&workload_nodes, at(WORKLOAD_HEAP_AT));
}
#else
static pim_status_t common_step(uint32_t step)
{
    switch (step) {
    case WORKLOAD_INIT:
        return pim_init(&(pim_config_t){.base = at(WORKLOAD_HEAP_AT),
                                        .prefill = (pim_prefill_t)workload.prefill});
    case WORKLOAD_SURVEY:
        pim_stats(&workload.stats);
        return PIM_OK;
    default:
        return pim_check();
    }
}
#endif

int main(void)
{
    if (workload.step >= WORKLOAD_OWN_STEPS) {
        return workload_step(workload.step);
    }
    return me() == 0 ? (int)common_step(workload.step) : 0;
}
