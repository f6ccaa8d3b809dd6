#include "batch.h"

#include "pairs.h"

#include <string.h>

bool pim_batch_open(pim_batch_t *batch, const pim_design_t *design, const char *flags,
                    uint32_t tasklets, pim_error_t *error)
{
    if (!pim_kernel_open(&batch->kernel, "micro.c bump.c", flags, design, tasklets, error)) {
        return false;
    }
    batch->input = pim_dpu_variable(batch->kernel.dpu, "micro", sizeof *batch->input);
    batch->results = pim_dpu_variable(batch->kernel.dpu, "results", sizeof *batch->results);
    batch->error = error;
    batch->input->active = tasklets;
    return true;
}

bool pim_batch_step(const pim_batch_t *batch, uint32_t step)
{
    batch->input->step = step;
    return pim_dpu_launch(batch->kernel.dpu, 0, batch->error);
}

static bool blocks_sound(const pim_batch_t *batch)
{
    uint32_t blocks[PIM_BATCH_VALUES];
    size_t count = pim_batch_values(batch, blocks);
    for (size_t index = 0; index < count; index++) {
        if (blocks[index] == 0) {
            return pim_fail(batch->error, "an allocation gave NULL");
        }
    }
    return pim_check_blocks(blocks, count, batch->input->size, batch->error);
}

bool pim_batch_allocate(const pim_batch_t *batch)
{
    if (!pim_batch_step(batch, MICRO_INIT)) {
        return false;
    }
    void *counts = pim_dpu_variable(batch->kernel.dpu, "pim_store_counts", 2 * sizeof(uint32_t));
    if (counts != NULL) {
        memset(counts, 0, 2 * sizeof(uint32_t));
    }
    return pim_batch_step(batch, MICRO_MALLOC) && blocks_sound(batch);
}

double pim_batch_cycles(const pim_batch_t *batch)
{
    uint32_t start = UINT32_MAX;
    uint32_t end = 0;
    for (uint32_t id = 0; id < batch->input->active; id++) {
        start = batch->results[id].start < start ? batch->results[id].start : start;
        end = batch->results[id].end > end ? batch->results[id].end : end;
    }
    return (double)(end - start) / MICRO_CALLS;
}

double pim_batch_dma_bytes(const pim_batch_t *batch)
{
    return (double)pim_dpu_counters(batch->kernel.dpu)->dma_bytes /
           (batch->input->active * MICRO_CALLS);
}

size_t pim_batch_values(const pim_batch_t *batch, uint32_t values[PIM_BATCH_VALUES])
{
    for (size_t id = 0; id < batch->input->active; id++) {
        memcpy(values + id * MICRO_CALLS, batch->results[id].values,
               sizeof batch->results[id].values);
    }
    return (size_t)batch->input->active * MICRO_CALLS;
}

bool pim_batch_counts_in_software(const pim_design_t *design)
{
    return strcmp(design->name, "fast") != 0 && strcmp(design->name, "hwsw") != 0;
}

bool pim_batch_hit_rate(const pim_batch_t *batch, double *percent)
{
    if (!pim_batch_allocate(batch)) {
        return false;
    }
    const pim_dpu_counters_t *cache = pim_dpu_counters(batch->kernel.dpu);
    const uint32_t *counts =
        pim_dpu_variable(batch->kernel.dpu, "pim_store_counts", 2 * sizeof *counts);
    double hits = counts != NULL ? (double)counts[0] : (double)cache->cache_hits;
    double misses = counts != NULL ? (double)counts[1] : (double)cache->cache_misses;
    *percent = hits + misses != 0 ? 100 * hits / (hits + misses) : PIM_NO_VALUE;
    return true;
}
