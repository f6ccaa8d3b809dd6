/* Taking runs back: for pim_trim, and for a request that finds no room. */
#include "arena.h"
#include "run.h"

PIM_HAL_SMALL void pim_fast_drain(arena_t *arena, uint32_t kind)
{
    bin_t *bin = bin_of(arena, kind);
    if (!pim_fast_lock(arena)) {
        return;
    }
    uint32_t grains = cut_run(bin, UINT16_MAX);
    uint32_t address = run_address(bin, bin->end);
    uint32_t end = address + (grains << PIM_GRAIN_SHIFT);
    unlock(arena);
    for (; address < end; address += slot_bytes(kind)) {
        (void)pim_free(pim_hal_pointer(address)); /* pim_check reports what it would refuse */
    }
}

/* Marks all but the first slot of a run free, ten times as fast as pim_fast_drain would. The run
 * lies in one span, and its tasklet is the caller or is outside the allocator. */
static PIM_HAL_SMALL void shorten_run(arena_t *arena, bin_t *bin, const shape_t *shape)
{
    arena_t *owner = pim_fast_lock_span(arena, run_address(bin, 0));
    if (owner == NULL) {
        return;
    }
    while (owner == arena && bin->end > bin->next + shape->slot_grains) {
        uint32_t grain = (uint32_t)bin->end - shape->slot_grains;
        pim_hal_poke(&bin->end, (uint16_t)grain);
        uint32_t slot = slot_at(shape, grain << PIM_GRAIN_SHIFT);
        reach_slot(arena, slot);
        mark_free(arena, bin, slot);
    }
    unlock(owner);
}

static PIM_HAL_SMALL void trim_arena(arena_t *arena)
{
    own_arena()->reclaiming = true;
    for (uint32_t kind = KIND_LARGE + 1; kind < KINDS; kind++) {
        bin_t *bin = bin_of(arena, kind);
        if (bin->next < pim_hal_peek(&bin->end)) {
            if (kind != KIND_PAGE) {
                shorten_run(arena, bin, shape_of(kind));
            }
            pim_fast_drain(arena, kind);
        }
    }
    own_arena()->reclaiming = false;
    if (pim_fast_lock(arena)) {
        arena->batch_reach = 0;
        close_span(arena);
        unlock(arena);
    }
}

void pim_trim(void)
{
    if (pim_hal_peek(&fast()->usable_bytes) != 0) {
        trim_arena(own_arena());
    }
}

PIM_HAL_SMALL void pim_trim_all(void)
{
    for (uint32_t id = 0; id < fast()->tasklets; id++) {
        trim_arena(arena_of(id));
    }
}
