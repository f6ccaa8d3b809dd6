/* The state of the runtime: its locks, its WRAM heap, and the kernel's barriers and semaphores.
 * They are variables of the process, and belong to the DPU that used them last. */
#ifndef PIM_SDK_NATIVE_STATE_H
#define PIM_SDK_NATIVE_STATE_H

#include "native/engine.h"

/* Starts the state afresh, unless it belongs to this DPU and that has not been reloaded since. */
void pim_sdk_adopt_state(pim_emu_t *dpu);

/* Gives the engine's lock for an atomic bit. It also adopts the state for the caller's DPU, which
 * suffices because the runtime takes a lock before it changes any. */
pim_lock_t *pim_sdk_lock_of(uint8_t *bit);

#endif
