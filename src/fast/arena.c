#include "arena.h"

PIM_HAL_NOINLINE bool pim_fast_lock(arena_t *arena)
{
    if (PIM_HAL_RARELY(!pim_latch_take(&arena->latch, arena->guard))) {
        pim_hal_poke(&fast()->refusal, PIM_ERR_INTERRUPTED);
        pim_hal_poke(&fast()->table_limit, 0);
        pim_hal_poke(&fast()->usable_bytes, 0);
        return false;
    }
    return true;
}

PIM_HAL_NOINLINE void pim_fast_save_span(arena_t *arena)
{
    uint32_t page = arena->open_page;
    PIM_HAL_ASSERT(page != 0);
    arena->open_changed = false;
    write_descriptor(page, &arena->open);
    if (arena->annex_open) {
        write_annex_bitmap(page, &arena->open);
    }
}

PIM_HAL_NOINLINE arena_t *pim_fast_lock_span(arena_t *guess, uint32_t address)
{
    while (pim_fast_lock(guess)) {
        if (open_span_at(guess, address)) {
            return guess;
        }
        arena_t *owner = arena_of(guess->open.head.owner);
        bool no_span = guess->open.head.kind == KIND_NONE;
        unlock(guess);
        if (no_span) {
            break;
        }
        guess = owner;
    }
    return NULL;
}
