/* A DPU from creation to destruction. */
#include "blocks.h"
#include "platform/sanitizers.h"

#include <stdlib.h>

/* The DPUs that this thread has created and not destroyed, newest first. */
static __thread pim_emu_t *newest;

static uint64_t next_load(void)
{
    static uint64_t loads;
    return __atomic_add_fetch(&loads, 1, __ATOMIC_RELAXED);
}

static void release(pim_emu_t *dpu)
{
    pim_blocks_destroy(dpu->blocks);
    pim_native_close_mram(dpu);
    free(dpu->report);
    free(dpu);
}

static bool equip(pim_emu_t *dpu)
{
    const pim_emu_config_t *config = &dpu->config;
    uint32_t entries = config->buddy_cache_entries;
    if (config->check_blocks) {
        pim_asan_before_report(pim_blocks_explain_asan);
    }
    return config->tasklets <= PIM_EMU_MAX_TASKLETS && config->heap_start <= PIM_EMU_MRAM_BYTES &&
           pim_cam_init(&dpu->cam, entries != 0 ? entries : PIM_CAM_DEFAULT_ENTRIES) &&
           pim_native_open_mram(dpu) &&
           (!config->check_blocks || (dpu->blocks = pim_blocks_create(dpu)) != NULL);
}

pim_emu_t *pim_emu_create(const pim_emu_config_t *config)
{
    pim_emu_t *dpu = calloc(1, sizeof *dpu);
    if (dpu == NULL) {
        return NULL;
    }
    if (config != NULL) {
        dpu->config = *config;
    }
    if (dpu->config.tasklets == 0) {
        dpu->config.tasklets = PIM_EMU_MAX_TASKLETS;
    }
    if (!equip(dpu)) {
        release(dpu);
        return NULL;
    }
    for (uint32_t id = 0; id < PIM_EMU_MAX_TASKLETS; id++) {
        dpu->tasklets[id].dpu = dpu;
        dpu->tasklets[id].id = id;
    }
    pim_emu_fill_junk(dpu, 0, dpu->config.junk_bytes, 0);
    dpu->load = next_load();
    dpu->older = newest;
    newest = dpu;
    dpu->displaced = pim_native_current;
    pim_emu_act_as(dpu, 0);
    return dpu;
}

/* Takes the DPU off this thread's list. Where the thread acts as one of its tasklets, or would go
 * back to one, it gets the tasklet that the DPU had displaced. */
static void unlist(const pim_emu_t *dpu)
{
    for (pim_emu_t **link = &newest; *link != NULL;) {
        pim_emu_t *other = *link;
        if (other == dpu) {
            *link = dpu->older;
            continue;
        }
        if (other->displaced != NULL && other->displaced->dpu == dpu) {
            other->displaced = dpu->displaced;
        }
        link = &other->older;
    }
    if (pim_native_current != NULL && pim_native_current->dpu == dpu) {
        pim_native_become(dpu->displaced);
    }
}

void pim_emu_destroy(pim_emu_t *dpu)
{
    if (dpu != NULL) {
        pim_emu_reload(dpu, 0);
        unlist(dpu);
        release(dpu);
    }
}

void pim_emu_reload(pim_emu_t *dpu, uint32_t tasklets)
{
    if (tasklets > PIM_EMU_MAX_TASKLETS) {
        PIM_NATIVE_FAULT("pim_emu_reload: a DPU has at most %u tasklets", PIM_EMU_MAX_TASKLETS);
    }
    if (tasklets != 0) {
        dpu->config.tasklets = tasklets;
    }
    if (pim_native_current != NULL && pim_native_current->dpu == dpu &&
        (uint32_t)(pim_native_current - dpu->tasklets) >= dpu->config.tasklets) {
        pim_native_current = &dpu->tasklets[0]; /* the new program lacks the caller's tasklet */
    }
    if (dpu->drop_slabs != NULL) {
        dpu->drop_slabs(dpu);
    }
    if (dpu->drop_heap != NULL) {
        dpu->drop_heap();
        pim_native_note_heap_lost();
    }
    pim_native_free_locks(dpu);
    dpu->load = next_load();
}

void pim_emu_act_as(pim_emu_t *dpu, uint32_t tasklet)
{
    pim_native_become(&dpu->tasklets[0]); /* a fault needs a tasklet to report */
    if (tasklet >= dpu->config.tasklets) {
        PIM_NATIVE_FAULT("pim_emu_act_as: there is no tasklet %u", tasklet);
    }
    pim_native_become(&dpu->tasklets[tasklet]);
}

pim_emu_counters_t pim_emu_counters(const pim_emu_t *dpu)
{
    pim_emu_counters_t sum = {0};
    for (uint32_t id = 0; id < PIM_EMU_MAX_TASKLETS; id++) {
        const pim_emu_counters_t *own = &dpu->tasklets[id].counters;
        sum.dma_reads += own->dma_reads;
        sum.dma_read_bytes += own->dma_read_bytes;
        sum.dma_writes += own->dma_writes;
        sum.dma_write_bytes += own->dma_write_bytes;
        sum.locks += own->locks;
        sum.lock_waits += own->lock_waits;
        sum.cache_hits += own->cache_hits;
        sum.cache_misses += own->cache_misses;
        sum.allocations += own->allocations;
    }
    return sum;
}

bool pim_native_must_fail(void)
{
    pim_tasklet_t *self = pim_native_self();
    uint32_t *countdown = &self->dpu->allocations_to_failure;
    uint32_t left = __atomic_load_n(countdown, __ATOMIC_RELAXED);
    self->counters.allocations++;
    while (left != 0 && !__atomic_compare_exchange_n(countdown, &left, left - 1, false,
                                                     __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
    }
    return left == 1;
}

void pim_emu_fail_allocation(pim_emu_t *dpu, uint32_t nth)
{
    __atomic_store_n(&dpu->allocations_to_failure, nth, __ATOMIC_RELAXED);
}
