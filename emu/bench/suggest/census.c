#include "census.h"

#include "bench/input/ids.h"

#include <stdlib.h>

/* The block in a slot of the trace. */
typedef struct {
    uint32_t bytes;
    uint32_t entry; /* of its size, in the census */
} block_t;

uint32_t pim_rounded_size(uint32_t bytes)
{
    return (bytes + PIM_SIZE_STEP - 1) / PIM_SIZE_STEP * PIM_SIZE_STEP;
}

static int ascending(const void *a, const void *b)
{
    uint32_t first = ((const pim_size_count_t *)a)->bytes;
    uint32_t second = ((const pim_size_count_t *)b)->bytes;
    return (first > second) - (first < second);
}

pim_census_t pim_census_take(const pim_trace_t *trace)
{
    pim_size_count_t *sizes = pim_zalloc(trace->count + 1, sizeof *sizes);
    uint32_t *live = pim_zalloc(trace->count + 1, sizeof *live);
    block_t *blocks = pim_zalloc(trace->slots, sizeof *blocks);
    pim_ids_t entries = {0};
    (void)pim_ids_number(&entries, 0); /* size 0 gets entry 0, which is dropped at the end */
    uint64_t live_bytes = 0;
    bool past_peak = false;
    for (const replay_operation_t *step = trace->operations;
         step != trace->operations + trace->count; step++) {
        block_t *block = &blocks[replay_slot(step)];
        bool resizes = (step->slot & REPLAY_RESIZE) != 0;
        if (resizes || step->size == REPLAY_FREE) {
            live[block->entry]--;
            live_bytes -= block->bytes;
            sizes[block->entry].resized |= resizes;
        }
        if (step->size != REPLAY_FREE) {
            uint32_t bytes = pim_rounded_size(step->size);
            *block = (block_t){step->size, pim_ids_number(&entries, bytes)};
            pim_size_count_t *size = &sizes[block->entry];
            live_bytes += block->bytes;
            size->bytes = bytes;
            live[block->entry]++;
            if (live[block->entry] > size->most) {
                size->most = live[block->entry];
            }
            size->resized |= resizes;
            size->callers |= 1u << replay_caller(step);
        }
        if (!past_peak && live_bytes == trace->peak_live_bytes) {
            past_peak = true;
            for (uint32_t entry = 0; entry < entries.count; entry++) {
                sizes[entry].at_peak = live[entry];
            }
        }
    }
    pim_census_t census = {sizes, entries.count - 1};
    sizes[0] = sizes[census.count];
    qsort(sizes, census.count, sizeof *sizes, ascending);
    free(entries.slots);
    free(blocks);
    free(live);
    return census;
}
