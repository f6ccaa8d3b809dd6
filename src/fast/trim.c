/* Giving runs back: for pim_trim, for a request that finds no room, and before a heap is stored. */
#include "span.h"

/* Marks the last slots of a run as free: as many as lie in one word of one span's bitmap. `last` is
 * the number of the run's last slot, and `others` how many come before it in the run. Both are
 * exact quotients by the slot's size, which pim_slot_at gives without a division. */
PIM_INLINE void shorten_run(pim_arena_t *arena, pim_bin_t *bin)
{
    uint32_t address = bin->run_last;
    (void)pim_span_open(arena, address);
    PIM_HAL_ASSERT(pim_open_span_reaches(arena, address));
    const pim_shape_t *shape = shape_of(arena->open.head.kind);
    uint32_t last = pim_slot_at(shape, address - arena->open_start);
    uint32_t others = pim_slot_at(shape, (bin->run_grains - shape->grains) * PIM_GRAIN_BYTES);
    uint32_t count = 1 + pim_min(others, last % WORD_BITS);
    arena->open.bits[last / WORD_BITS] |= bit_range(last + 1 - count, count);
    bin->run_last = address - grains_of(shape, count) * PIM_GRAIN_BYTES;
    bin->run_grains = (uint16_t)(bin->run_grains - grains_of(shape, count));
    pim_span_store(arena, (int32_t)count);
}

PIM_HAL_NOINLINE void pim_fast_close_runs(pim_arena_t *arena)
{
    enter_as_guest(arena);
    store_span_if_changed(arena);
    for (pim_bin_t *bin = arena->bins; bin != pim_bin_of(arena, PIM_KINDS); bin++) {
        while (bin->run_grains != 0) {
            shorten_run(arena, bin);
        }
    }
    leave(arena);
}

void pim_trim(void)
{
    if (home_arena() != NULL) {
        pim_fast_close_runs(home_arena());
    }
}

void pim_trim_all(void)
{
    if (pim_heap_status() == PIM_OK) {
        close_all_runs();
    }
}
