/* The functions that the checker watches, and what their calls mean for the table of blocks. The
 * heap is known only by its public calls, so every design is served. */
#include "state.h"

#include <pim_malloc.h>
#include <string.h>

#define WRAM_POOL PIM_ABI_WRAM_BASE

/* The first words of a pim_slab_t, as a DPU lays it out. */
enum { SLAB_STATE, SLAB_SLOTS, SLAB_TASKLETS, SLAB_NODE_BYTES, SLAB_CACHE_BYTES };

/* A real DPU counts WRAM from 0. */
static uint32_t wram_address(const check_t *check, uint32_t pointer)
{
    return check->known->is_standin ? pointer : pointer + PIM_ABI_WRAM_BASE;
}

/* A word of a structure that a call was given, or 0 if the pointer is bad. */
static uint32_t field(const check_t *check, uint32_t pointer, uint32_t index)
{
    uint32_t word = 0;
    const uint8_t *place =
        wram_at(check->dpu, wram_address(check, pointer) + index * SHADOW_BYTES, sizeof word);
    if (place != NULL && pointer != 0) {
        memcpy(&word, place, sizeof word);
    }
    return word;
}

/* ---- What the heap and the slabs share ---- */

/* The first `written` bytes of the new block have contents. */
static shadow_t allocate(check_t *check, object_t block, uint32_t written)
{
    if (block.start == 0) {
        block.state = NEVER_MADE;
    } else if ((uint64_t)block.start + block.bytes <= PIM_BANK_BYTES) {
        uint32_t whole = block.bytes + (0 - block.bytes) % SHADOW_BYTES;
        if (written < block.bytes) {
            pim_shadow_fill(check, block.start + written, whole - written, false);
        }
        pim_race_forget(check, block.start, block.bytes);
    } else {
        return SHADOW_CLEAN;
    }
    return (shadow_t){0, pim_blocks_enter(check, block)};
}

static void report_free(check_t *check, finding_kind_t kind, const char *function, event_t event,
                        uint32_t address, const object_t *object, uint32_t status)
{
    finding_t finding = {.kind = kind,
                         .event = event,
                         .address = address,
                         .culprit = address,
                         .call = function,
                         .number = status};
    if (object != NULL && object->state != FORGOTTEN) {
        finding.object = *object;
    }
    pim_journal_find(check, &finding);
}

/* Only the pointer's tag shows a second free once the address has been handed out again. */
static bool report_double_free(check_t *check, const char *function, event_t event,
                               uint32_t address, tag_t tag)
{
    const object_t *block = block_of(check, tag);
    if (tag < TAG_SLOTS || (tag & TAG_GUESSED) != 0 || address == 0 ||
        (block != NULL && (block->state != FREED || block->start != address))) {
        return false;
    }
    report_free(check, FOUND_DOUBLE_FREE, function, event, address, block, PIM_OK);
    return true;
}

/* Gives the tag of the block that is now freed, if one of this kind starts at the address. */
static tag_t release(check_t *check, object_kind_t kind, event_t event, uint32_t address)
{
    tag_t tag = block_at(check, address);
    if (tag == TAG_NONE || block_of(check, tag)->kind != kind) {
        return TAG_NONE;
    }
    pim_blocks_release_one(check, tag, event);
    return tag;
}

/* The pointers in a freed block keep nothing reachable. */
static void wipe(check_t *check, tag_t tag)
{
    const object_t *block = block_of(check, tag);
    pim_shadow_fill(check, block->start, block->bytes, false);
}

/* ---- The heap ---- */

static void give_block(check_t *check, call_t *call, uint32_t bytes, uint32_t written)
{
    object_t block = {.start = call->result,
                      .bytes = bytes,
                      .kind = HEAP_BLOCK,
                      .pool = check->heap,
                      .allocated = call->event};
    if (!check->known->hides_heap) {
        call->result_shadow = allocate(check, block, written);
    }
}

static void after_malloc(check_t *check, call_t *call)
{
    give_block(check, call, call->arguments[0], 0);
}

static void after_aligned_alloc(check_t *check, call_t *call)
{
    give_block(check, call, call->arguments[1], 0);
}

static void after_calloc(check_t *check, call_t *call)
{
    uint32_t bytes = call->arguments[0] * call->arguments[1];
    give_block(check, call, bytes, bytes);
}

static void release_argument(check_t *check, call_t *call, const char *function)
{
    call->reported = report_double_free(check, function, call->event, call->arguments[0],
                                        tag_of(call->shadows[0]));
    call->released = release(check, HEAP_BLOCK, call->event, call->arguments[0]);
}

static void before_free(check_t *check, call_t *call)
{
    release_argument(check, call, "pim_free");
    if (call->released != TAG_NONE) {
        pim_blocks_end_nested(check, call->released, call->event);
        wipe(check, call->released);
    }
}

static void after_free(check_t *check, call_t *call)
{
    if (call->result != PIM_OK && !call->reported) {
        report_free(check, FOUND_INVALID_FREE, "pim_free", call->event, call->arguments[0],
                    object_of(check, tag_of(call->shadows[0])), call->result);
    }
    if (call->released != TAG_NONE) {
        (call->result == PIM_OK ? pim_blocks_retire : pim_blocks_revive)(check, call->released);
    }
}

static void before_realloc(check_t *check, call_t *call)
{
    release_argument(check, call, "pim_realloc");
}

/* A block that stays where it is keeps its tag, so the old pointer is as good as the new. */
static void after_realloc(check_t *check, call_t *call)
{
    uint32_t bytes = call->arguments[1];
    object_t *old = block_of(check, call->released);
    uint32_t unknown_bytes = call->arguments[0] != 0 ? bytes : 0;
    uint32_t old_bytes = old != NULL ? old->bytes : unknown_bytes;
    if (old != NULL && call->result == old->start) {
        if (bytes > old_bytes) {
            pim_shadow_fill(check, old->start + old_bytes, bytes - old_bytes, false);
        }
        pim_race_forget(check, old->start, bytes);
        old->bytes = bytes;
        pim_blocks_revive(check, call->released);
        call->result_shadow.tag = call->released;
        return;
    }
    if (old != NULL) {
        bool failed = call->result == 0 && bytes != 0;
        (failed ? pim_blocks_revive : pim_blocks_retire)(check, call->released);
    }
    give_block(check, call, bytes, old_bytes);
}

/* Whoever has asked for a block's usable size may use all of it. */
static void widen(check_t *check, uint32_t address, uint32_t bytes)
{
    object_t *block = block_of(check, block_at(check, address));
    if (block != NULL && block->kind == HEAP_BLOCK && bytes > block->bytes &&
        bytes <= PIM_BANK_BYTES - address) {
        pim_shadow_fill(check, address + block->bytes, bytes - block->bytes, false);
        block->bytes = bytes;
    }
}

static void after_usable_size(check_t *check, call_t *call)
{
    widen(check, call->arguments[0], call->result);
}

shadow_t pim_allocators_visit(check_t *check, uint32_t address, uint32_t bytes)
{
    widen(check, address, bytes);
    keep_block(check, block_at(check, address));
    return (shadow_t){0, block_at(check, address)};
}

static void before_set_root(check_t *check, call_t *call)
{
    keep_block(check, tag_of(call->shadows[0]));
    keep_block(check, block_at(check, call->arguments[0]));
}

static void after_root(check_t *check, call_t *call)
{
    call->result_shadow.tag = guess_block(check, call->result);
}

static void before_reset(check_t *check, call_t *call)
{
    pim_blocks_end_pools(check, HEAP_BLOCK, check->heap, 1, call->event);
}

/* A heap is known by its base. One that is left may be taken up again. */
static void take_up_heap(check_t *check, const call_t *call, uint32_t base)
{
    base = base != 0 ? base : check->known->mram_heap;
    if (call->result == PIM_OK && base != check->heap) {
        pim_blocks_keep(check, check->heap);
        check->heap = base;
    }
}

static void make_heap(check_t *check, call_t *call, uint32_t base)
{
    take_up_heap(check, call, base);
    if (call->result == PIM_OK) {
        before_reset(check, call);
    }
}

/* The base is the first field of a pim_config_t. */
static void after_attach(check_t *check, call_t *call)
{
    take_up_heap(check, call, field(check, call->arguments[0], 0));
}

static void after_init(check_t *check, call_t *call)
{
    make_heap(check, call, field(check, call->arguments[0], 0));
}

static void after_init_unfilled(check_t *check, call_t *call)
{
    make_heap(check, call, call->arguments[0]);
}

/* ---- Slabs ---- */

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
    slab_t *slab = slab_with_state(check, field(check, definition, SLAB_STATE));
    if (slab == NULL) {
        check->slabs = pim_room_for_one(check->slabs, check->slab_count, sizeof *slab);
        slab = &check->slabs[check->slab_count++];
    } else if (slab->base != call->arguments[1]) {
        pim_blocks_keep(check, slab->base);
    }
    uint32_t caches = field(check, definition, SLAB_TASKLETS) + 1;
    *slab = (slab_t){.base = call->arguments[1],
                     .node_bytes = field(check, definition, SLAB_NODE_BYTES),
                     .state = field(check, definition, SLAB_STATE),
                     .slots = field(check, definition, SLAB_SLOTS),
                     .slots_bytes = caches * field(check, definition, SLAB_CACHE_BYTES)};
}

static void after_slab_init(check_t *check, call_t *call)
{
    after_slab_attach(check, call);
    if (call->result == PIM_OK) {
        pim_blocks_end_pools(check, SLAB_NODE, call->arguments[1], 1, call->event);
    }
}

shadow_t pim_allocators_take_node(check_t *check, const slab_t *slab, event_t event, uint32_t node)
{
    object_t block = {.start = node,
                      .bytes = slab->node_bytes,
                      .kind = SLAB_NODE,
                      .pool = slab->base,
                      .allocated = event};
    return allocate(check, block, 0);
}

/* A slab refuses nothing. A node that the checker does not know may be from a stored slab, and one
 * that was reached by its index has the tag of the slab's whole range. */
void pim_allocators_put_node(check_t *check, const slab_t *slab, event_t event, uint32_t node,
                             shadow_t pointer)
{
    tag_t tag = tag_of(pointer);
    const object_t *object = (tag & TAG_GUESSED) == 0 ? object_of(check, tag) : NULL;
    if (!report_double_free(check, "pim_slab_free", event, node, tag) && object != NULL &&
        (object->kind == SLAB_NODE ? object->start != node || object->pool != slab->base
                                   : object->start == node)) {
        report_free(check, FOUND_INVALID_FREE, "pim_slab_free", event, node, object, PIM_OK);
    }
    tag_t released = release(check, SLAB_NODE, event, node);
    if (released != TAG_NONE) {
        wipe(check, released);
        pim_blocks_retire(check, released);
    }
}

/* A slab that is not in use gives NULL. */
static void after_refill(check_t *check, call_t *call)
{
    static const slab_t unused;
    const slab_t *slab = slab_with_state(check, call->arguments[0]);
    if (slab != NULL || call->result == 0) {
        call->result_shadow = pim_allocators_take_node(check, slab != NULL ? slab : &unused,
                                                       call->event, call->result);
    }
}

static void before_spill(check_t *check, call_t *call)
{
    const slab_t *slab = slab_with_state(check, call->arguments[0]);
    if (slab != NULL) {
        pim_allocators_put_node(check, slab, call->event, call->arguments[1], call->shadows[1]);
    }
}

/* ---- mem_alloc ---- */

/* mem_reset takes away every tasklet's blocks, so it must be ordered with each mem_alloc. */
static void order_with_reset(check_t *check, const call_t *call, bool resets)
{
    launch_t *launch = check->launch;
    actor_t *actor = &launch->actors[call->event.tasklet];
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS && !check->journal->wram_heap_spoiled; id++) {
        const actor_t *other = &launch->actors[id];
        const stamp_t *rival = resets ? &other->mem_alloc : &other->mem_reset;
        if (!is_ordered(actor, rival)) {
            finding_t finding = {.kind = FOUND_UNORDERED_RESET,
                                 .event = resets ? call->event : rival->event,
                                 .rival = resets ? rival->event : call->event};
            pim_journal_find(check, &finding);
            check->journal->wram_heap_spoiled = true;
        }
    }
    stamp_t *last = resets ? &actor->mem_reset : &actor->mem_alloc;
    *last = (stamp_t){launch->time, call->event};
}

/* Programs rely on finding in such a block what an earlier launch left, so it stays as written. */
static void after_mem_alloc(check_t *check, call_t *call)
{
    order_with_reset(check, call, false);
    object_t block = {.start = wram_address(check, call->result),
                      .bytes = call->arguments[0],
                      .kind = WRAM_BLOCK,
                      .pool = WRAM_POOL,
                      .allocated = call->event};
    if (block.bytes != 0) { /* with none, it asks where the free WRAM starts */
        call->result_shadow.tag = pim_blocks_enter(check, block);
    }
}

/* Blocks that a tasklet takes during one hold of the lock are meant to adjoin, and count as one. */
static void after_mem_alloc_nolock(check_t *check, call_t *call)
{
    actor_t *actor = &check->launch->actors[call->event.tasklet];
    uint32_t own_time = actor->clock.of[call->event.tasklet];
    object_t *first = block_of(check, actor->growing);
    if (first != NULL && first->state == LIVE && actor->growing_since == own_time) {
        first->bytes = wram_address(check, call->result) + call->arguments[0] - first->start;
        call->result_shadow.tag = actor->growing;
        return;
    }
    after_mem_alloc(check, call);
    actor->growing = call->result_shadow.tag;
    actor->growing_since = own_time;
}

static void before_mem_reset(check_t *check, call_t *call)
{
    order_with_reset(check, call, true);
    pim_blocks_end_pools(check, WRAM_BLOCK, WRAM_POOL, 1, (event_t){0});
}

/* ---- The table. The first pattern that fits a name counts. ---- */

#define CALL(pattern, arguments, enter, leave)                                                     \
    {                                                                                              \
        pattern, ALLOCATOR, arguments, enter, leave, false, false                                  \
    }
#define RUNTIME(pattern, arguments)                                                                \
    {                                                                                              \
        pattern, TRUSTED, arguments, NULL, NULL, false, false                                      \
    }
#define ARITHMETIC(pattern, arguments)                                                             \
    {                                                                                              \
        pattern, TRUSTED, arguments, NULL, NULL, true, false                                       \
    }

static const watched_t functions[] = {
    CALL("pim_malloc", 1, NULL, after_malloc),
    CALL("pim_calloc", 2, NULL, after_calloc),
    CALL("pim_aligned_alloc", 2, NULL, after_aligned_alloc),
    CALL("pim_realloc", 2, before_realloc, after_realloc),
    CALL("pim_free", 1, before_free, after_free),
    CALL("pim_usable_size", 1, NULL, after_usable_size),
    CALL("pim_init", 1, NULL, after_init),
    CALL("pim_init_unfilled", 4, NULL, after_init_unfilled),
    CALL("pim_attach", 1, NULL, after_attach),
    CALL("pim_resume", 1, NULL, after_attach),
    CALL("pim_recover", 1, NULL, after_attach),
    CALL("pim_reset", 0, before_reset, NULL),
    CALL("pim_set_root", 0, before_set_root, NULL),
    CALL("pim_root", 0, NULL, after_root),
    CALL("pim_detach", 0, NULL, NULL),
    CALL("pim_suspend", 0, NULL, NULL),
    CALL("pim_trim", 0, NULL, NULL),
    CALL("pim_trim_all", 0, NULL, NULL),
    CALL("pim_rest_of_mram", 1, NULL, NULL),
    CALL("pim_check", 0, NULL, NULL),
    CALL("pim_stats", 1, NULL, NULL),
    {"pim_walk", ALLOCATOR, 1, NULL, NULL, false, true},

    CALL("pim_slab_format", 3, NULL, after_slab_init),
    CALL("pim_slab_load", 2, NULL, after_slab_attach),
    CALL("pim_slab_refill", 1, NULL, after_refill),
    CALL("pim_slab_spill", 2, before_spill, NULL),
    CALL("pim_slab_flush", 0, NULL, NULL),
    CALL("pim_slab_store", 0, NULL, NULL),

    CALL("mem_alloc", 1, NULL, after_mem_alloc),
    CALL("mem_alloc_nolock", 1, NULL, after_mem_alloc_nolock),
    CALL("pim_mem_alloc_aligned", 1, NULL, after_mem_alloc),
    CALL("mem_reset", 0, before_mem_reset, NULL),

    /* The blocks of the last two allocators are not followed, so their locks must order reuse. */
    RUNTIME("barrier_wait", 1),
    RUNTIME("sem_take", 1),
    RUNTIME("sem_give", 1),
    RUNTIME("handshake_notify", 0),
    RUNTIME("handshake_wait_for", 1),
    RUNTIME("buddy_init", 1),
    RUNTIME("buddy_reset", 0),
    RUNTIME("buddy_alloc", 1),
    RUNTIME("buddy_realloc", 2),
    RUNTIME("buddy_free", 1),
    RUNTIME("fsb_alloc", 2),
    RUNTIME("fsb_get", 1),
    RUNTIME("fsb_free", 2),

    /* What the compiler calls for an operator. Its branches are not the program's decisions. */
    ARITHMETIC("__extendsfdf2", 1),
    ARITHMETIC("__truncdfsf2", 2),
    ARITHMETIC("__fix*sf*i", 1),
    ARITHMETIC("__fix*df*i", 2),
    ARITHMETIC("__float*si*f", 1),
    ARITHMETIC("__float*di*f", 2),
    ARITHMETIC("__*sf2", 2),
    ARITHMETIC("__*sf3", 2),
    ARITHMETIC("__*df2", 4),
    ARITHMETIC("__*df3", 4),
    ARITHMETIC("__*sh*di3", 3),
    ARITHMETIC("__*di3", 4),
};

const watched_t *pim_watched_function(const char *name)
{
    for (size_t index = 0; index < sizeof functions / sizeof functions[0]; index++) {
        if (pim_matches(functions[index].pattern, name)) {
            return &functions[index];
        }
    }
    return NULL;
}
