/* pim_free: it enters the arena that owns the block, checks that the block is live, and puts it
 * into the run or the open span's bitmap. A span whose bits are all set goes back to the pool. */
#include "span.h"

/* Leaves the arena, if there is one. Where no slot starts, a page of the pool tells a stale pointer
 * from an interior one. */
static PIM_HAL_SMALL pim_status_t refuse(uint32_t address, pim_arena_t *arena, bool slot_is_free)
{
    if (arena != NULL) {
        leave(arena);
    }
    if (!is_served(address)) {
        return pim_heap_judge_outsider(address);
    }
    return slot_is_free || pool_has(page_of(address)) ? PIM_ERR_DOUBLE_FREE
                                                      : PIM_ERR_INVALID_POINTER;
}

pim_status_t pim_free(__mram_ptr void *block)
{
    uint32_t address = pim_hal_offset(block);
    pim_arena_t *arena = pim_arenas_of[pim_hal_tasklet()].last_freed_in;
    pim_slot_t slot;
    finding_t found = PIM_HAL_USUALLY(arena != NULL) && enter_owner(&arena, address)
                          ? find_slot(arena, address, &slot)
                          : NOT_A_SLOT;
    if (found == NOT_A_SLOT || found == FREE_SLOT) {
        return refuse(address, arena, found == FREE_SLOT);
    }
    if (found == LARGE_BLOCK || !pim_free_slot(arena, &slot)) {
        pim_span_store(arena, arena->freed + 1); /* all its slots are free now, so it dissolves */
    }
    leave(arena);
    return PIM_OK;
}
