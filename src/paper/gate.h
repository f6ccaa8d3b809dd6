/* Who may work on a tasklet's lists and records: its owner, or one visitor.
 *
 * The owner takes no lock. It raises `owner_inside` and then looks for a visitor; a visitor takes
 * the latch and then waits for the owner to leave. WRAM is sequentially consistent, so at least one
 * of the two sees the other. An owner that sees a visitor steps back and comes as a visitor itself.
 *
 * A fault can leave an owner inside for ever, and a visitor must not wait for that one. So everyone
 * notes whether any owner is at work, and then raises a flag that each launch starts without. The
 * first to raise it can only have seen owners of an earlier launch. */
#ifndef PIM_PAPER_GATE_H
#define PIM_PAPER_GATE_H

#include "thread_cache.h"

/* Also wakes the visitors that wait for an owner, who then see that the heap is closed. */
static PIM_HAL_SMALL void abandon_caches(void)
{
    buddy_stop_serving();
    for (uint32_t owner = 0; owner < pim_cache.tasklets; owner++) {
        pim_hal_store(&pim_cache.gates[owner].owner_inside, 0);
    }
}

static PIM_HAL_NOINLINE bool visit(gate_t *gate)
{
    if (!pim_latch_take(&gate->visitor, gate->guard)) {
        buddy_stop_serving();
        return false;
    }
    /* A latch is taken in no order with later loads, so store it again before looking. */
    pim_hal_store(&gate->visitor, pim_hal_peek(&gate->visitor));
    pim_hal_await_zero(&gate->owner_inside);
    if (pim_hal_load(&pim_buddy.served_bytes) == 0) {
        pim_latch_release(&gate->visitor);
        return false;
    }
    return true;
}

static inline void leave_own_cache(uint32_t tasklet)
{
    pim_hal_store(&pim_cache.gates[tasklet].owner_inside, 0);
    pim_hal_store(&pim_cache.at_work.tasklets[tasklet], 0);
}

/* False if a fault has left a cache half changed. From then on the heap refuses every call. */
static inline bool arrive(uint32_t tasklet)
{
    bool anyone = any_owner_at_work();
    bool myself = pim_hal_load(&pim_cache.at_work.tasklets[tasklet]) != 0;
    if (PIM_HAL_RARELY(pim_hal_first_in_launch(ARRIVAL_FLAG) ? anyone : myself)) {
        abandon_caches();
        return false;
    }
    return true;
}

/* False if a visitor is there, or the heap is interrupted. */
static inline bool enter_own_cache(uint32_t tasklet)
{
    if (!arrive(tasklet)) {
        return false;
    }
    pim_hal_store(&pim_cache.at_work.tasklets[tasklet], 1);
    pim_hal_store(&pim_cache.gates[tasklet].owner_inside, 1);
    if (PIM_HAL_RARELY(pim_hal_load(&pim_cache.gates[tasklet].visitor) != 0)) {
        leave_own_cache(tasklet);
        return false;
    }
    return true;
}

/* False if the heap is interrupted. */
static PIM_HAL_NOINLINE bool enter_cache(uint32_t owner)
{
    uint32_t tasklet = pim_hal_tasklet();
    if (owner == tasklet && enter_own_cache(tasklet)) {
        return true;
    }
    return arrive(tasklet) && visit(&pim_cache.gates[owner]);
}

static inline void leave_cache(uint32_t owner)
{
    if (owner == pim_hal_tasklet() && pim_hal_peek(&pim_cache.at_work.tasklets[owner]) != 0) {
        leave_own_cache(owner);
    } else {
        pim_latch_release(&pim_cache.gates[owner].visitor);
    }
}

#endif
