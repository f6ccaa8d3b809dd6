#include "state.h"

#include "snapshot.h"

#include <attributes.h>

#define NUMBERED_BITS 256u

PIM_SECTION_BOUNDS(pim_bits); /* __atomic_bit */
PIM_SECTION_BOUNDS(pim_sync); /* PIM_RUNTIME_STATE */

/* On a DPU an atomic bit is only a number, so some programs pass NULL or a small number in place of
 * its address. These are the locks for such numbers. */
static uint8_t __atomic_bit numbered[NUMBERED_BITS];

static pim_snapshot_t *free_locks;
static pim_snapshot_t *initial_state;
static uint64_t owner; /* the `load` of the DPU that the state belongs to */

void pim_sdk_adopt_state(pim_emu_t *dpu)
{
    if (owner != dpu->load) {
        owner = dpu->load;
        pim_snapshot_restore(free_locks);
        pim_snapshot_restore(initial_state);
    }
}

pim_lock_t *pim_sdk_lock_of(uint8_t *bit)
{
    pim_sdk_adopt_state(pim_native_self()->dpu); /* a test may call the kernel without a launch */
    return (uintptr_t)bit < NUMBERED_BITS ? &numbered[(uintptr_t)bit] : bit;
}

static void boot(pim_emu_t *dpu)
{
    pim_sdk_adopt_state(dpu);
    pim_snapshot_restore(free_locks);
}

__attribute__((constructor)) static void join_the_engine(void)
{
    pim_snapshot_take(&free_locks, pim_bits_start,
                      (uintptr_t)pim_bits_end - (uintptr_t)pim_bits_start);
    pim_snapshot_take(&initial_state, pim_sync_start,
                      (uintptr_t)pim_sync_end - (uintptr_t)pim_sync_start);
    pim_native_runtime.boot = boot;
}
