/* Entering through a door as a guest. pim_malloc_inline.h has the door, and its owner's way in.
 * A tasklet is inside one door at a time, so nobody waits in a circle. */
#ifndef PIM_CORE_DOOR_H
#define PIM_CORE_DOOR_H

#include "heap.h"

/* Of the paper's designs: the doors of the thread caches, and a flag that is raised while the tree
 * is locked. They stand here so that the emulator can look at them whatever the design is. */
extern PIM_HAL_STATE pim_door_t pim_cache_doors[PIM_HAL_TASKLETS];
extern PIM_HAL_STATE pim_hal_flag_t pim_tree_in_use;

/* For any tasklet, the door's owner included. Waits for its turn. */
void pim_enter_as_guest(pim_door_t *door);

/* Takes the owner's quick way if it can. */
PIM_INLINE void pim_enter(pim_door_t *door, uint32_t owner)
{
    if (PIM_HAL_RARELY(owner != pim_hal_tasklet()) || !pim_enter_as_owner(door)) {
        pim_enter_as_guest(door);
    }
}

/* Whichever way the caller came in. While the owner is inside, no guest can be PIM_INSIDE. */
PIM_INLINE void pim_leave(pim_door_t *door)
{
    pim_hal_flag_t *flag = pim_hal_peek(&door->guest) == PIM_INSIDE ? &door->guest : &door->owner;
    pim_hal_store(flag, PIM_AWAY);
}

#endif
