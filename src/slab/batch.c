/* What the inline calls leave to the library: filling an empty cache, making room in a full one,
 * and zeroing a node. */
#include "slab.h"

#define FRESH_LOCK 0u /* guards header.fresh; it is also the first list's lock */
#define NO_LIST PIM_SLAB_LISTS
#define SLAB_ZERO_BYTES 256u /* in one DMA */

void pim_slab_spill(pim_slab_state_t *state, uint32_t node)
{
    uint32_t tasklet = pim_hal_tasklet();
    uint32_t list = pim_slab_own_list(tasklet);
    uint32_t bytes = state->header.batch_bytes;
    uint32_t *slots = pim_slab_below(state->tops[tasklet] + 1, bytes);
    PIM_HAL_ASSERT(pim_slab_holds(&state->header, node));
    state->tops[tasklet] = slots;
    pim_hal_lock(list);
    pim_slab_push_batch(&state->header, list, node, slots, bytes, bytes);
    pim_hal_unlock(list);
}

/* Takes the first batch off a locked list, which it unlocks. Gives the carrier, and puts the
 * batch's other nodes into the cache. */
static uint32_t pop_batch(pim_slab_header_t *header, uint32_t list, uint32_t *volatile *top)
{
    uint32_t carrier = pim_slab_link_carrier(header->lists[list]);
    uint32_t bytes = pim_slab_link_bytes(header->lists[list]);
    uint32_t *slots = *top;
    uint32_t *link = pim_slab_above(slots, bytes) - 1;
    PIM_HAL_ASSERT(pim_slab_holds(header, carrier));
    PIM_HAL_ASSERT(bytes != 0 && bytes <= header->batch_bytes);
    pim_hal_read(carrier, slots, pim_slab_round_up(bytes));
    header->lists[list] = *link;
    pim_hal_unlock(list);
    *top = link;
    return carrier;
}

/* Takes fresh nodes: gives one, and caches the rest. 0 if there are none. */
static uint32_t carve(pim_slab_state_t *state, uint32_t *volatile *top)
{
    pim_slab_header_t *header = &state->header;
    uint32_t node_bytes = header->node_bytes;

    pim_hal_lock(FRESH_LOCK);
    uint32_t first = header->fresh;
    uint32_t end = PIM_SLAB_MIN(first + state->carve_bytes, header->end);
    header->fresh = end;
    pim_hal_unlock(FRESH_LOCK);

    /* A slab that is out of use has a header of zeros. This then wraps, so it has no node either.
     */
    uint32_t last_byte = first + node_bytes - 1;
    if (last_byte >= end) {
        return 0;
    }
    uint32_t *slot = *top - 1;
    uint32_t node = first;
    do {
        pim_slab_set(++slot, node);
        node += node_bytes;
    } while (node <= end - node_bytes);
    *top = slot;
    return *slot;
}

/* Gives a list that has a batch, locked; or NO_LIST. The lists that were passed stay locked until
 * then, or batches could move to them, and a slab with room would seem used up. */
static uint32_t lock_any_list(const pim_slab_header_t *header)
{
    uint32_t list = 0;
    PIM_HAL_ROLLED
    do {
        pim_hal_lock(list);
    } while (header->lists[list] == 0 && ++list != NO_LIST);
    PIM_HAL_ROLLED
    for (uint32_t passed = list; passed != 0; passed--) {
        pim_hal_unlock(passed - 1);
    }
    return list;
}

uint32_t pim_slab_refill(pim_slab_state_t *state)
{
    uint32_t tasklet = pim_hal_tasklet();
    uint32_t *volatile *top = &state->tops[tasklet];
    uint32_t list = pim_slab_own_list(tasklet);

    pim_hal_lock(list);
    if (state->header.lists[list] == 0) {
        pim_hal_unlock(list);
        uint32_t node = carve(state, top);
        if (node != 0) {
            return node;
        }
        list = lock_any_list(&state->header);
        if (list == NO_LIST) {
            return 0;
        }
    }
    return pop_batch(&state->header, list, top);
}

void pim_slab_zero(uint32_t node, uint32_t bytes)
{
    static const PIM_HAL_DMA_ALIGNED uint8_t zeros[SLAB_ZERO_BYTES];
    for (uint32_t done = 0; done < bytes; done += SLAB_ZERO_BYTES) {
        pim_hal_write(zeros, node + done, PIM_SLAB_MIN(bytes - done, SLAB_ZERO_BYTES));
    }
}
