/* pim_malloc: from the caller's run, else from its arena, else from wherever there is room. */
#include "state.h"

PIM_INLINE uint32_t take_as_guest(pim_arena_t *arena, const request_t *request)
{
    enter_as_guest(arena);
    return pim_fast_take(arena, request);
}

/* A free slot of the request's kind or else of a larger one, in whichever arena has one. By size,
 * the classes come before the three kinds that have lower numbers. */
PIM_INLINE uint32_t take_any_slot(request_t *request)
{
    request->size = 0;
    for (;;) {
        const pim_tasklet_arenas_t *arenas = pim_arenas_of;
        do {
            uint32_t block = take_as_guest(arenas->own, request);
            if (block != 0) {
                return block;
            }
        } while ((++arenas)->own != NULL);
        if (request->kind == PIM_KIND_PAGE_AND_A_HALF) {
            return 0;
        }
        request->kind = request->kind + 1 != PIM_KINDS ? request->kind + 1 : PIM_KIND_TWO_THIRDS;
    }
}

/* For a caller that could not enter an arena as its owner, or found no room from there. Each step
 * wastes more than the one before, of time or of memory. */
static PIM_HAL_NOINLINE uint32_t search(request_t *request)
{
    if (request->size - 1 >= pim_hal_peek(&pim_served.bytes)) {
        return 0;
    }
    pim_arena_t *home = home_arena();
    uint32_t block = take_as_guest(home, request);
    if (block != 0) {
        return block;
    }
    /* Runs may be all that keeps some pages out of the pool. This last try for pages asks for as
     * few as it can: above the classes, a large block needs fewer than a span of slots does. */
    close_all_runs();
    uint32_t kind = request->kind;
    if (kind < PIM_KIND_FIRST_CLASS) {
        request->kind = PIM_KIND_LARGE;
    }
    block = take_as_guest(home, request);
    if (PIM_HAL_RARELY(block != 0) || kind == PIM_KIND_LARGE) {
        return block;
    }
    request->kind = kind;
    return take_any_slot(request);
}

/* The caller's own arena, entered; or NULL if it has none, or meets a guest there. */
PIM_INLINE pim_arena_t *enter_own_arena(void)
{
    pim_arena_t *arena = pim_arenas_of[pim_hal_tasklet()].own;
    return PIM_HAL_USUALLY(arena != NULL) && pim_enter_as_owner(&arena->door) ? arena : NULL;
}

__mram_ptr void *pim_malloc(size_t size)
{
    uint32_t kind = kind_for(size);
    uint32_t block;
    pim_arena_t *arena = enter_own_arena();
    if (arena != NULL && PIM_HAL_USUALLY(kind != PIM_KIND_LARGE) &&
        pim_take_from_run(pim_bin_of(arena, kind), shape_of(kind), &block)) {
        pim_leave_as_owner(&arena->door);
        return pim_hal_pointer(block);
    }
    /* On a 64-bit host, a size that does not fit becomes 0, which gets no block. */
    request_t request = {kind, size == (uint32_t)size ? (uint32_t)size : 0};
    block = arena != NULL ? pim_fast_take(arena, &request) : 0;
    return pim_hal_pointer(block != 0 ? block : search(&request));
}
