/* Runs. The arena's tasklet takes a slot from the front of its run with no lock, and yet any
 * tasklet that holds the latch can take slots from the back. This is the THE protocol of Cilk's
 * work stealing:
 *
 *   the owner    moves `next` up,     then reads `end`
 *   a thief      moves `end` to 0,    then reads `next`, and sets `end` no lower than that
 *
 * WRAM is sequentially consistent, so at least one sees the other's move. An owner that finds its
 * slot at or beyond `end` moves `next` back, and tries again under the latch.
 *
 * Only the owner writes `page` and `next`. `end` is written under the latch. */
#ifndef PIM_FAST_RUN_H
#define PIM_FAST_RUN_H

#include "state.h"

static inline uint32_t run_address(const bin_t *bin, uint32_t grain)
{
    return address_of(bin->page, grain);
}

/* ---- For a caller that holds the latch, or is alone in the allocator ---- */

static inline bool run_is_empty(const bin_t *bin)
{
    return pim_hal_load(&bin->next) >= pim_hal_peek(&bin->end);
}

static inline bool run_holds(const bin_t *bin, uint32_t address)
{
    uint32_t grain = (address - run_address(bin, 0)) >> PIM_GRAIN_SHIFT;
    return grain < bin->end && grain >= pim_hal_load(&bin->next);
}

/* For the owner. The run stays empty until the last store, in case a fault comes between them. */
static inline void start_run(bin_t *bin, uint32_t page, uint32_t next, uint32_t end)
{
    PIM_HAL_ASSERT(pim_hal_peek(&bin->next) >= bin->end && next <= end);
    pim_hal_poke(&bin->end, 0);
    pim_hal_poke(&bin->page, (uint16_t)page);
    pim_hal_poke(&bin->next, (uint16_t)next);
    pim_hal_store(&bin->end, (uint16_t)end);
}

/* Cuts up to `most` grains off the end of a run, for any tasklet. They start at the new `end`. */
static inline uint32_t cut_run(bin_t *bin, uint32_t most)
{
    uint32_t end = bin->end;
    pim_hal_store(&bin->end, 0);
    uint32_t left = end - pim_min(pim_hal_load(&bin->next), end);
    uint32_t grains = pim_min(left, most);
    pim_hal_store(&bin->end, (uint16_t)(end - grains));
    return grains;
}

#endif
