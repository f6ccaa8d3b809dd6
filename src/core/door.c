#include "door.h"

#define GUEST_LOCK 0u

PIM_HAL_STATE pim_door_t pim_cache_doors[PIM_HAL_TASKLETS];
PIM_HAL_STATE pim_hal_flag_t pim_tree_in_use;

/* A DPU has too few hardware locks to give each door one, so guests hold a shared one only while
 * they test and raise the flag. */
PIM_HAL_NOINLINE void pim_enter_as_guest(pim_door_t *door)
{
    for (;;) {
        pim_hal_await_zero(&door->guest);
        pim_hal_lock(GUEST_LOCK);
        if (pim_hal_load(&door->guest) == PIM_AWAY) {
            break;
        }
        pim_hal_unlock(GUEST_LOCK);
    }
    pim_hal_store(&door->guest, PIM_RAISED);
    pim_hal_unlock(GUEST_LOCK);
    pim_hal_await_zero(&door->owner);
    pim_hal_store(&door->guest, PIM_INSIDE);
}
