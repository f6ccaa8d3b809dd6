/* pim_sdk.h */
#include "snapshot.h"
#include "state.h"

#include <pim_sdk.h>

static struct {
    int (*entry)(void);
    uint32_t tasklets;
    pim_snapshot_t *variables;
} program;

void pim_sdk_restore(void *start, size_t bytes)
{
    pim_snapshot_take(&program.variables, start, bytes);
}

void pim_sdk_load(pim_emu_t *dpu, int (*entry)(void), uint32_t tasklets)
{
    pim_emu_reload(dpu, tasklets);
    pim_sdk_adopt_state(dpu);
    pim_snapshot_restore(program.variables);
    program.entry = entry;
    program.tasklets = dpu->config.tasklets;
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
