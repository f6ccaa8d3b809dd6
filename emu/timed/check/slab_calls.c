/* What a slab's calls mean for the table of blocks. */
#include "allocators.h"

#include <pim_malloc.h>

/* The first words of a pim_slab_t, as a DPU lays it out. */
enum { SLAB_STATE, SLAB_SLOTS, SLAB_TASKLETS, SLAB_NODE_BYTES, SLAB_CACHE_BYTES };

static slab_t *slab_with_state(const check_t *check, uint32_t state)
{
    for (size_t index = 0; index < check->slab_count; index++) {
        if (check->slabs[index].state == state) {
            return &check->slabs[index];
        }
    }
    return NULL;
}

static void after_slab_attach(check_t *check, call_t *call)
{
    uint32_t definition = call->arguments[0];
    if (call->result != PIM_OK || !check->known->is_standin) {
        return;
    }
    slab_t *slab = slab_with_state(check, pim_allocators_field(check, definition, SLAB_STATE));
    if (slab == NULL) {
        check->slabs = pim_room_for_one(check->slabs, check->slab_count, sizeof *slab);
        slab = &check->slabs[check->slab_count++];
    } else if (slab->base != call->arguments[1]) {
        pim_blocks_keep(check, slab->base);
    }
    uint32_t caches = pim_allocators_field(check, definition, SLAB_TASKLETS) + 1;
    *slab =
        (slab_t){.base = call->arguments[1],
                 .node_bytes = pim_allocators_field(check, definition, SLAB_NODE_BYTES),
                 .state = pim_allocators_field(check, definition, SLAB_STATE),
                 .slots = pim_allocators_field(check, definition, SLAB_SLOTS),
                 .slots_bytes = caches * pim_allocators_field(check, definition, SLAB_CACHE_BYTES)};
}

static void after_slab_init(check_t *check, call_t *call)
{
    after_slab_attach(check, call);
    if (call->result == PIM_OK) {
        pim_blocks_end_pools(check, SLAB_NODE, call->arguments[1], 1, call->event);
    }
}

shadow_t pim_slab_calls_take_node(check_t *check, const slab_t *slab, event_t event, uint32_t node)
{
    object_t block = {.start = node,
                      .bytes = slab->node_bytes,
                      .kind = SLAB_NODE,
                      .pool = slab->base,
                      .allocated = event};
    return pim_allocators_hand_out(check, block, 0);
}

/* A slab refuses nothing. A node that the checker does not know may be from a stored slab, and one
 * that was reached by its index has the tag of the slab's whole range. */
void pim_slab_calls_put_node(check_t *check, const slab_t *slab, event_t event, uint32_t node,
                             shadow_t pointer)
{
    tag_t tag = tag_of(pointer);
    const object_t *object = (tag & TAG_GUESSED) == 0 ? object_of(check, tag) : NULL;
    if (!pim_allocators_report_double_free(check, "pim_slab_free", event, node, tag) &&
        object != NULL &&
        (object->kind == SLAB_NODE ? object->start != node || object->pool != slab->base
                                   : object->start == node)) {
        pim_allocators_report_free(check, FOUND_INVALID_FREE, "pim_slab_free", event, node, object,
                                   PIM_OK);
    }
    tag_t released = pim_allocators_release(check, SLAB_NODE, event, node);
    if (released != TAG_NONE) {
        pim_allocators_wipe(check, released);
        pim_blocks_retire(check, released);
    }
}

/* A slab that is not in use gives NULL. */
static void after_refill(check_t *check, call_t *call)
{
    static const slab_t unused;
    const slab_t *slab = slab_with_state(check, call->arguments[0]);
    if (slab != NULL || call->result == 0) {
        call->result_shadow = pim_slab_calls_take_node(check, slab != NULL ? slab : &unused,
                                                       call->event, call->result);
    }
}

static void before_spill(check_t *check, call_t *call)
{
    const slab_t *slab = slab_with_state(check, call->arguments[0]);
    if (slab != NULL) {
        pim_slab_calls_put_node(check, slab, call->event, call->arguments[1], call->shadows[1]);
    }
}

const watched_t pim_slab_calls[] = {
    CALL("pim_slab_format", 3, NULL, after_slab_init),
    CALL("pim_slab_load", 2, NULL, after_slab_attach),
    CALL("pim_slab_refill", 1, NULL, after_refill),
    CALL("pim_slab_spill", 2, before_spill, NULL),
    CALL("pim_slab_flush", 0, NULL, NULL),
    CALL("pim_slab_store", 0, NULL, NULL),
    {.pattern = NULL},
};
