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
    uint32_t block = (uint32_t)pim_malloc(size);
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

int main(void)
{
    if (workload.step >= WORKLOAD_OWN_STEPS) {
        return workload_step(workload.step);
    }
    if (me() != 0) {
        return 0;
    }
    switch (workload.step) {
    case WORKLOAD_INIT:
        return (int)pim_init(&(pim_config_t){.base = at(WORKLOAD_HEAP_AT),
                                             .prefill = (pim_prefill_t)workload.prefill});
    case WORKLOAD_SURVEY:
        pim_stats(&workload.stats);
        return 0;
    default:
        return (int)pim_check();
    }
}
