/* The last resort of a malloc: every arena, every kind that holds the request, and every run. */
#include "state.h"

/* Goes through the arenas, the caller's last. If the kind holds the request, that takes any free
 * slot, and only failing that makes a span. Otherwise it drains the runs, which may free pages. */
static inline uint32_t search_kind(uint32_t kind, const request_t *request)
{
    uint32_t block = 0;
    uint32_t id = request->taker;
    do {
        id = (id != 0 ? id : fast()->tasklets) - 1;
        if (kind == KIND_LARGE || request->size <= slot_bytes(kind)) {
            block = pim_fast_refill(arena_of(id), kind, request);
        } else {
            pim_fast_drain(arena_of(id), kind);
        }
    } while (block == 0 && id != request->taker);
    return block;
}

/* Tries the request's own kind of slot, if it has one, and then every kind from the smallest up.
 * The last is whole pages, which may be fewer than a span has. */
PIM_HAL_SMALL uint32_t pim_fast_search(const request_t *request)
{
    uint32_t block;
    uint32_t kind = kind_for(request->size <= MAX_SLOT_BYTES ? request->size : 1);
    own_arena()->reclaiming = true;
    uint32_t least = 1; /* the size whose kind is next */
    while ((block = search_kind(kind, request)) == 0 && kind != KIND_LARGE) {
        kind = kind_for(least);
        /* A class of 8 has the same slots as the class of 16 that follows it. */
        least = (least == 1 ? PIM_GRAIN_BYTES : slot_bytes(kind)) + 1;
    }
    own_arena()->reclaiming = false;
    return block;
}
