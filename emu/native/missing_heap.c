/* Telling the user that allocations give NULL only because there is no heap. */
#include "engine.h"

#include <stdio.h>

/* A load, or the end of a DPU, has dropped the heap, and nobody has tried to open one since. This
 * belongs to the process, as a kernel's variables do, since each test may have a new DPU. */
static bool heap_is_lost;

void pim_native_note_heap_lost(void)
{
    __atomic_store_n(&heap_is_lost, true, __ATOMIC_RELAXED);
}

void pim_native_note_heap_opening(void)
{
    __atomic_store_n(&heap_is_lost, false, __ATOMIC_RELAXED);
}

/* The warning is printed at once, because the kernel may next crash on the NULL, or ignore it. */
void pim_native_note_missing_heap(void)
{
    const pim_tasklet_t *self = pim_native_self();
    __atomic_store_n(&self->dpu->missed_heap, true, __ATOMIC_RELAXED);
    if (self->dpu->has_sdk_program && __atomic_exchange_n(&heap_is_lost, false, __ATOMIC_RELAXED)) {
        (void)fprintf(
            stderr,
            "pim_sdk: warning: tasklet %u allocates, but the heap went with the last load "
            "and has not been opened again, so every allocation gives NULL. If a variable "
            "of the kernel remembers pim_init, name it in PIM_SDK_RESTORE\n",
            self->id);
    }
}

void pim_native_report_missing_heap(pim_emu_t *dpu)
{
    if (dpu->heap_refusal != NULL) {
        pim_native_report(dpu, "\nnote: opening the heap gave %s", dpu->heap_refusal);
    } else if (dpu->missed_heap) {
        pim_native_report(dpu, "\nnote: an allocation gave NULL because there was no heap. One "
                               "tasklet calls pim_init after each load, and the others wait for it "
                               "at a barrier");
    }
}
