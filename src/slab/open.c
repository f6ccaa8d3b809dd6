/* Putting a slab into use, new or stored. docs/internals.md gives the stored form. */
#include "slab.h"

/* Once the header in WRAM is ready: empties the caches, and shows in MRAM that the slab is in use.
 */
static inline void begin_use(pim_slab_t *slab, pim_slab_state_t *state, uint32_t base)
{
    uint32_t cache_bytes = slab->cache_bytes;
    /* Rounding down and then stepping up gives caches that are aligned to their size. */
    uint32_t *bottom = pim_slab_bottom(slab, slab->slots);
    uint32_t tasklet = slab->tasklets;
    PIM_HAL_ROLLED
    do {
        bottom = pim_slab_above(bottom, cache_bytes); /* `slots` has one spare cache */
        state->tops[--tasklet] = bottom;
    } while (tasklet != 0);
    pim_hal_write(&state->header, base, sizeof state->header);
}

pim_status_t pim_slab_format(pim_slab_t *slab, uint32_t base, uint32_t bytes)
{
    if (slab->tasklets < pim_hal_program_tasklets()) {
        return PIM_ERR_TASKLETS;
    }
    uint32_t end = base + bytes;
    if (base % PIM_SLAB_DMA_BYTES != 0 || end < base || end > PIM_HAL_MRAM_END(base)) {
        return PIM_ERR_SLAB_RANGE;
    }
    if (bytes < PIM_SLAB_HEADER_BYTES + slab->node_bytes) {
        return PIM_ERR_SLAB_RANGE;
    }
    pim_slab_state_t *state = slab->state;
    pim_slab_header_t *header = &state->header;
    pim_slab_close(header);
    header->magic = PIM_SLAB_MAGIC;
    header->version = PIM_SLAB_VERSION;
    header->node_bytes = slab->node_bytes;
    header->batch_bytes = slab->batch_bytes;
    header->base = base;
    header->end = end;
    header->fresh = base + PIM_SLAB_HEADER_BYTES;
    begin_use(slab, state, base);
    return PIM_OK;
}

static pim_status_t judge(pim_slab_t *slab, const pim_slab_header_t *stored, uint32_t base)
{
    if (stored->magic != PIM_SLAB_MAGIC) {
        return PIM_ERR_SLAB_ABSENT;
    }
    if (stored->version > PIM_SLAB_VERSION) {
        return PIM_ERR_SLAB_NEWER;
    }
    if (stored->detached == 0) {
        return PIM_ERR_SLAB_NOT_DETACHED;
    }
    if (stored->checksum != pim_slab_checksum(stored, base)) {
        return PIM_ERR_SLAB_DAMAGED;
    }
    if (stored->node_bytes != slab->node_bytes) {
        return PIM_ERR_SLAB_OTHER_SIZE;
    }
    return stored->batch_bytes <= slab->cache_bytes ? PIM_OK : PIM_ERR_SLAB_CACHE;
}

pim_status_t pim_slab_load(pim_slab_t *slab, uint32_t base)
{
    if (slab->tasklets < pim_hal_program_tasklets()) {
        return PIM_ERR_TASKLETS;
    }
    if (base % PIM_SLAB_DMA_BYTES != 0 || base > PIM_HAL_MRAM_END(base) - PIM_SLAB_HEADER_BYTES) {
        return PIM_ERR_SLAB_RANGE;
    }
    pim_slab_header_t stored;
    pim_hal_read(base, &stored, sizeof stored);
    pim_status_t status = judge(slab, &stored, base);
    if (status != PIM_OK) {
        return status;
    }
    pim_slab_state_t *state = slab->state;
    pim_hal_read(base, &state->header, sizeof stored); /* shorter code than a copy */
    state->header.detached = 0;
    begin_use(slab, state, base);
    return PIM_OK;
}
