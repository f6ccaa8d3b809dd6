/* A latch is a lock in a WRAM word. A DPU has too few hardware locks to give each tasklet one.
 *
 * WRAM outlasts a launch, so a fault can leave a latch held by a tasklet that no longer runs. A
 * held latch therefore carries the mark of the launch that took it, and one with an older mark is
 * "abandoned": what it guards may be half changed, and nobody will let it go.
 *
 * Each latch always goes with the same guard, a number below PIM_LATCH_GUARDS. That names the
 * hardware lock under which the latch is tested and set. */
#ifndef PIM_CORE_LATCH_H
#define PIM_CORE_LATCH_H

#include "../hal.h"

#define PIM_LATCH_GUARDS PIM_HAL_LAUNCH_FLAGS

typedef uint32_t pim_latch_t; /* 0: free */

extern PIM_HAL_STATE uint32_t pim_launch_marks[PIM_LATCH_GUARDS];

/* A number that is not 0, and differs from launch to launch. The caller holds the guard. */
static inline uint32_t pim_launch_mark(uint32_t guard)
{
    uint32_t mark = pim_launch_marks[guard];
    if (PIM_HAL_RARELY(pim_hal_first_in_launch(guard))) {
        mark = (mark + 1) | 1;
        pim_launch_marks[guard] = mark;
    }
    return mark;
}

/* Takes the latch if it is free. */
static inline bool pim_latch_try(pim_latch_t *latch, uint32_t guard)
{
    bool taken = false;
    pim_hal_lock(guard);
    uint32_t mark = pim_launch_mark(guard);
    if (pim_hal_load(latch) == 0) {
        pim_hal_poke(latch, mark);
        taken = true;
    }
    pim_hal_unlock(guard);
    return taken;
}

/* Waits for the latch and takes it. False if it is abandoned. */
static inline bool pim_latch_take(pim_latch_t *latch, uint32_t guard)
{
    while (!pim_latch_try(latch, guard)) {
        uint32_t holder = pim_hal_peek(latch);
        if (holder != 0 && holder != pim_launch_marks[guard]) {
            return false;
        }
        pim_hal_await_zero(latch);
    }
    return true;
}

static inline void pim_latch_release(pim_latch_t *latch)
{
    pim_hal_store(latch, 0);
}

#endif
