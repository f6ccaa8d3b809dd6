/* What mem_alloc and mem_reset mean for the table of blocks, and whether they are ordered. */
#include "allocators.h"

#define WRAM_POOL PIM_ABI_WRAM_BASE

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

const watched_t pim_mem_alloc_calls[] = {
    CALL("mem_alloc", 1, NULL, after_mem_alloc),
    CALL("mem_alloc_nolock", 1, NULL, after_mem_alloc_nolock),
    CALL("pim_mem_alloc_aligned", 1, NULL, after_mem_alloc),
    CALL("mem_reset", 0, before_mem_reset, NULL),
    {.pattern = NULL},
};
