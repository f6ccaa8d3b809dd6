/* What the heap's calls mean for the table of blocks. The heap is known only by its public calls,
 * so every design is served. */
#include "allocators.h"

#include <pim_malloc.h>

static void give_block(check_t *check, call_t *call, uint32_t bytes, uint32_t written)
{
    object_t block = {.start = call->result,
                      .bytes = bytes,
                      .kind = HEAP_BLOCK,
                      .pool = check->heap,
                      .allocated = call->event};
    if (!check->known->hides_heap) {
        call->result_shadow = pim_allocators_hand_out(check, block, written);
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
    call->reported = pim_allocators_report_double_free(
        check, function, call->event, call->arguments[0], tag_of(call->shadows[0]));
    call->released = pim_allocators_release(check, HEAP_BLOCK, call->event, call->arguments[0]);
}

static void before_free(check_t *check, call_t *call)
{
    release_argument(check, call, "pim_free");
    if (call->released != TAG_NONE) {
        pim_blocks_end_nested(check, call->released, call->event);
        pim_allocators_wipe(check, call->released);
    }
}

static void after_free(check_t *check, call_t *call)
{
    if (call->result != PIM_OK && !call->reported) {
        pim_allocators_report_free(check, FOUND_INVALID_FREE, "pim_free", call->event,
                                   call->arguments[0], object_of(check, tag_of(call->shadows[0])),
                                   call->result);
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

shadow_t pim_heap_calls_visit(check_t *check, uint32_t address, uint32_t bytes)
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
    take_up_heap(check, call, pim_allocators_field(check, call->arguments[0], 0));
}

static void after_init(check_t *check, call_t *call)
{
    make_heap(check, call, pim_allocators_field(check, call->arguments[0], 0));
}

static void after_init_unfilled(check_t *check, call_t *call)
{
    make_heap(check, call, call->arguments[0]);
}

const watched_t pim_heap_calls[] = {
    HEAP_CALL("pim_malloc", 1, NULL, after_malloc, USES_HEAP),
    HEAP_CALL("pim_calloc", 2, NULL, after_calloc, USES_HEAP),
    HEAP_CALL("pim_aligned_alloc", 2, NULL, after_aligned_alloc, USES_HEAP),
    HEAP_CALL("pim_realloc", 2, before_realloc, after_realloc, USES_HEAP),
    HEAP_CALL("pim_free", 1, before_free, after_free, USES_HEAP),
    CALL("pim_usable_size", 1, NULL, after_usable_size),
    HEAP_CALL("pim_init", 1, NULL, after_init, REPLACES_HEAP),
    HEAP_CALL("pim_init_unfilled", 4, NULL, after_init_unfilled, REPLACES_HEAP),
    HEAP_CALL("pim_attach", 1, NULL, after_attach, REPLACES_HEAP),
    HEAP_CALL("pim_resume", 1, NULL, after_attach, REPLACES_HEAP),
    HEAP_CALL("pim_recover", 1, NULL, after_attach, REPLACES_HEAP),
    HEAP_CALL("pim_reset", 0, before_reset, NULL, REPLACES_HEAP),
    CALL("pim_set_root", 0, before_set_root, NULL),
    CALL("pim_root", 0, NULL, after_root),
    HEAP_CALL("pim_detach", 0, NULL, NULL, REPLACES_HEAP),
    HEAP_CALL("pim_suspend", 0, NULL, NULL, REPLACES_HEAP),
    CALL("pim_trim", 0, NULL, NULL),
    CALL("pim_trim_all", 0, NULL, NULL),
    CALL("pim_rest_of_mram", 1, NULL, NULL),
    CALL("pim_check", 0, NULL, NULL),
    CALL("pim_stats", 1, NULL, NULL),
    {"pim_walk", ALLOCATOR, 1, NULL, NULL, false, true, LEAVES_HEAP_ALONE},
    {.pattern = NULL},
};
