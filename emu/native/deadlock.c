/* Which tasklets can run, and what to say when none can. */
#include "engine.h"

bool pim_native_wait_is_over(const pim_wait_t *wait)
{
    if (wait->lock != NULL) {
        return __atomic_load_n(wait->lock, __ATOMIC_RELAXED) == 0;
    }
    return wait->word == NULL || __atomic_load_n(wait->word, __ATOMIC_RELAXED) == 0;
}

uint32_t pim_native_runnable(const pim_emu_t *dpu)
{
    uint32_t runnable = 0;
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        const pim_tasklet_t *tasklet = &dpu->tasklets[id];
        if (!tasklet->ended && pim_native_wait_is_over(&tasklet->wait)) {
            runnable |= 1u << id;
        }
    }
    return runnable;
}

static void report_wait(pim_emu_t *dpu, const pim_tasklet_t *tasklet)
{
    pim_native_report(dpu, "\n  tasklet %u waits for %s", tasklet->id, tasklet->wait.what);
    uint32_t holder = tasklet->wait.lock != NULL ? *tasklet->wait.lock - 1u : PIM_EMU_NO_TASKLET;
    if (holder == tasklet->id) {
        pim_native_report(dpu, " that it holds itself");
    } else if (holder < dpu->launch.tasklets) {
        pim_native_report(dpu, " held by tasklet %u%s", holder,
                          dpu->tasklets[holder].wait.what == NULL ? ", which has ended" : "");
    }
    pim_native_report_stack(dpu, &tasklet->stuck_at);
}

void pim_native_report_deadlock(pim_emu_t *dpu)
{
    pim_native_report(dpu, "deadlock: no tasklet can go on");
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        if (dpu->tasklets[id].wait.what != NULL) {
            report_wait(dpu, &dpu->tasklets[id]);
        }
    }
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        if (dpu->tasklets[id].wait.what == NULL) {
            pim_native_report(dpu, "\n  tasklet %u has ended", id);
        }
    }
}
