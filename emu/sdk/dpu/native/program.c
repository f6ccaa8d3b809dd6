/* Loading and launching a kernel: the calls of pim_sdk.h. */
#include "snapshot.h"
#include "state.h"

#include <pim_sdk.h>
#include <stdio.h>

#define WRAM_BYTES 65536u

unsigned pim_sdk_compiled_tasklets; /* pim_kernel.h sets it, and otherwise it is 0 */

static struct {
    int (*entry)(void);
    uint32_t tasklets;
    pim_snapshot_t *variables;
} program;

void pim_sdk_restore(void *start, size_t bytes)
{
    pim_snapshot_take(&program.variables, start, bytes);
}

/* With another count than it was compiled for, a kernel's barriers and arrays have the wrong size,
 * and it fails in ways that do not point to the cause. */
static void warn_of_other_tasklets(uint32_t tasklets)
{
    if (pim_sdk_compiled_tasklets != 0 && pim_sdk_compiled_tasklets != tasklets) {
        (void)fprintf(
            stderr,
            "pim_sdk: warning: a kernel was compiled for NR_TASKLETS=%u, but pim_sdk_load "
            "is given %u; compile it with -DNR_TASKLETS=%u\n",
            pim_sdk_compiled_tasklets, tasklets, tasklets);
        pim_sdk_compiled_tasklets = 0; /* once is enough */
    }
}

void pim_sdk_load(pim_emu_t *dpu, int (*entry)(void), uint32_t tasklets)
{
    pim_emu_reload(dpu, tasklets);
    dpu->has_sdk_program = true;
    pim_sdk_adopt_state(dpu);
    pim_snapshot_restore(program.variables);
    program.entry = entry;
    program.tasklets = dpu->config.tasklets;
    warn_of_other_tasklets(program.tasklets);
}

/* A tasklet's own stack needs no scheduling points. On a DPU it would have to fit in WRAM, so it
 * lies within that distance of this frame. */
void pim_sdk_before_access(const void *address)
{
    uintptr_t above_frame = (uintptr_t)address - (uintptr_t)__builtin_frame_address(0);
    if (above_frame >= WRAM_BYTES && pim_native_in_launch() && !pim_native_current->dpu->choosing) {
        pim_emu_yield();
    }
}

static int run_entry(uint32_t tasklet, void *context)
{
    (void)tasklet;
    (void)context;
    return program.entry();
}

pim_emu_result_t pim_sdk_launch(pim_emu_t *dpu, const pim_emu_launch_t *launch)
{
    if (program.entry == NULL) {
        pim_native_clear_report(dpu);
        pim_native_report(dpu, "no program is loaded: call pim_sdk_load first");
        return PIM_EMU_FAULT;
    }
    pim_emu_launch_t whole = launch != NULL ? *launch : (pim_emu_launch_t){0};
    if (whole.tasklets == 0) {
        whole.tasklets = program.tasklets;
    }
    return pim_emu_launch(dpu, run_entry, NULL, &whole);
}
