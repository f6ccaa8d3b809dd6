/* pim_free: into the caller's run if that is empty, else into the span's bitmap. The last free slot
 * gives the span back to the pool. */
#include "arena.h"
#include "hints.h"
#include "run.h"

/* pim_fast_lock_span, with no call if the span is the caller's own. */
static inline arena_t *lock_span(uint32_t address)
{
    arena_t *arena = own_arena();
    uint32_t owner;
    if (PIM_HAL_RARELY(!try_lock(arena))) {
        /* Rather than wait for an arena that may be the wrong one, see whom MRAM names. */
        owner = read_head(address >> PIM_PAGE_SHIFT).owner;
    } else if (open_span_at(arena, address)) {
        return arena;
    } else {
        owner = arena->open.head.owner;
        unlock(arena);
    }
    return pim_fast_lock_span(arena_of(owner), address);
}

/* For an address where no slot starts. A page of the pool tells a stale pointer from an interior
 * one. */
static PIM_HAL_SMALL pim_status_t name_misuse(uint32_t address)
{
    if (in_usable_heap(address)) {
        return pool_has(address >> PIM_PAGE_SHIFT) ? PIM_ERR_DOUBLE_FREE : PIM_ERR_INVALID_POINTER;
    }
    uint32_t refusal = pim_hal_peek(&fast()->refusal);
    return address == 0 ? PIM_OK : refusal == 0 ? PIM_ERR_NO_HEAP : (pim_status_t)refusal;
}

static inline void dissolve_open_span(arena_t *arena)
{
    uint32_t page = arena->open_page;
    arena->open_page = 0;
    arena->open_changed = false;
    erase_descriptor(page);
    pool_give(arena, page, arena->open.head.pages);
}

typedef enum { NO_SLOT, FREE_ALREADY, FREED, SPAN_EMPTY } outcome_t;

/* Frees the slot of the open span that starts at `address`, unless it is the span's last. */
static inline outcome_t free_slot(arena_t *arena, uint32_t address)
{
    const span_t *span = &arena->open;
    kind_t *kind = arena->open_kind;
    const shape_t *shape = &kind->shape;
    uint32_t offset = offset_in_open_span(arena, address);
    uint32_t slot = 0;
    if (offset != 0) {
        slot = slot_at(shape, offset);
        if (PIM_HAL_RARELY(!slot_starts_at(shape, slot, offset))) {
            return NO_SLOT;
        }
        reach_slot(arena, slot);
    } else if (span->head.kind == KIND_LARGE) {
        return SPAN_EMPTY;
    }
    if (PIM_HAL_RARELY(slot_is_free(span, slot))) {
        return FREE_ALREADY;
    }
    bin_t *bin = pim_hal_keep(&kind->bins[arena->id]);
    if (!run_is_empty(bin)) {
        if (PIM_HAL_RARELY(run_holds(bin, address))) {
            return FREE_ALREADY;
        }
    } else if (arena->id == pim_hal_tasklet() && !arena->reclaiming) {
        uint32_t grain = offset >> PIM_GRAIN_SHIFT;
        start_run(bin, arena->open_page, grain, grain + shape->slot_grains);
        return FREED;
    }
    if (PIM_HAL_RARELY(span->head.free_slots == shape->last_slot)) {
        if (span->head.free_slots != 0) {
            unlist_span(bin, arena->open_page, &span->head);
        }
        return SPAN_EMPTY;
    }
    mark_free(arena, bin, slot);
    return FREED;
}

pim_status_t pim_free(__mram_ptr void *block)
{
    uint32_t address = pim_hal_offset(block);
    arena_t *arena = in_usable_heap(address) ? lock_span(address) : NULL;
    if (PIM_HAL_RARELY(arena == NULL)) {
        return name_misuse(address);
    }
    outcome_t outcome = free_slot(arena, address);
    if (outcome == SPAN_EMPTY) {
        dissolve_open_span(arena);
    }
    unlock(arena);
    if (outcome == NO_SLOT) {
        return name_misuse(address);
    }
    return outcome == FREE_ALREADY ? PIM_ERR_DOUBLE_FREE : PIM_OK;
}
