/* Emptying the caches, and leaving a slab in MRAM for the next program. */
#include "slab.h"

static inline void flush(pim_slab_t *slab, pim_slab_state_t *state, uint32_t tasklet)
{
    uint32_t *top = state->tops[tasklet];
    uint32_t *slots = pim_slab_bottom(slab, top);
    uint32_t left = (uint32_t)((uintptr_t)top - (uintptr_t)slots);
    state->tops[tasklet] = slots;
    while (left != 0) {
        uint32_t bytes = PIM_SLAB_MIN(left, state->header.batch_bytes);
        uint32_t *next = pim_slab_above(slots, bytes);
        pim_slab_push_batch(&state->header, pim_slab_own_list(tasklet), next[-1], slots, bytes,
                            pim_slab_round_up(bytes));
        slots = next;
        left -= bytes;
    }
}

void pim_slab_flush(pim_slab_t *slab, uint32_t tasklet)
{
    pim_hal_lock(pim_slab_own_list(tasklet));
    flush(slab, slab->state, tasklet);
    pim_hal_unlock(pim_slab_own_list(tasklet));
}

pim_status_t pim_slab_store(pim_slab_t *slab)
{
    pim_slab_state_t *state = slab->state;
    pim_slab_header_t *header = &state->header;
    if (header->magic == 0) {
        return PIM_ERR_NO_SLAB;
    }
    uint32_t tasklet = slab->tasklets;
    PIM_HAL_ROLLED
    do {
        flush(slab, state, --tasklet);
    } while (tasklet != 0);
    header->detached = 1;
    header->checksum = pim_slab_checksum(header, header->base);
    pim_hal_write(header, header->base, sizeof *header);
    pim_slab_close(header);
    return PIM_OK;
}
