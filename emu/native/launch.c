/* A launch from start to end, whichever scheduler runs it. */
#include "engine.h"
#include "platform/crashes.h"

static const char *why_impossible(const pim_emu_t *dpu)
{
    const pim_emu_launch_t *launch = &dpu->launch;
    if (dpu->kernel == NULL) {
        return "a launch needs a kernel";
    }
    if (launch->tasklets > dpu->config.tasklets) {
        return "the launch has more tasklets than the program";
    }
    if ((unsigned)launch->schedule > PIM_EMU_CHOSEN) {
        return "the schedule is none of its three values";
    }
    if (launch->schedule == PIM_EMU_CHOSEN && launch->choose == NULL) {
        return "PIM_EMU_CHOSEN needs a chooser";
    }
    return NULL;
}

static void boot(pim_emu_t *dpu)
{
    pim_native_free_locks(dpu);
    dpu->barrier_arrivals = 0;
    dpu->choosing = false;
    dpu->heap_opened = false;
    dpu->heap_refusal = NULL;
    dpu->missed_heap = false;
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        pim_tasklet_t *tasklet = &dpu->tasklets[id];
        tasklet->ended = false;
        tasklet->status = 0;
        tasklet->steps = 0;
        tasklet->wait = (pim_wait_t){0};
    }
    if (pim_native_runtime.boot != NULL) {
        pim_native_runtime.boot(dpu);
    }
}

static void report_failed_tasklets(pim_emu_t *dpu)
{
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        int status = dpu->tasklets[id].status;
        if (status != 0) {
            bool first = pim_native_stop(dpu, PIM_EMU_FAILED);
            pim_native_report(dpu, "%stasklet %u returned %d", first ? "" : "\n", id, status);
        }
    }
}

static void run(pim_emu_t *dpu)
{
    pim_tasklet_t *launcher = pim_native_current;
    boot(dpu);
    dpu->scheduler =
        dpu->launch.schedule == PIM_EMU_THREADS ? &pim_native_threads : &pim_native_turns;
    pim_crashes_watch(pim_native_report_crash);
    dpu->scheduler->run(dpu);
    pim_crashes_unwatch();
    pim_native_become(launcher);
    if (dpu->result != PIM_EMU_OK && dpu->interrupt_heap != NULL) {
        dpu->interrupt_heap();
    }
    if (dpu->result == PIM_EMU_DEADLOCK) {
        pim_native_report_deadlock(dpu);
    } else if (dpu->result == PIM_EMU_OK) {
        report_failed_tasklets(dpu);
    }
    if (dpu->result == PIM_EMU_FAILED) {
        pim_native_report_missing_heap(dpu);
    }
    /* A tasklet that left at a fault may still hold any of these locks. */
    dpu->heap_opener = 0;
    pim_native_free_locks(dpu);
}

pim_emu_result_t pim_emu_launch(pim_emu_t *dpu, pim_emu_kernel_t kernel, void *context,
                                const pim_emu_launch_t *launch)
{
    if (pim_native_in_launch()) {
        PIM_NATIVE_FAULT("a tasklet called pim_emu_launch");
    }
    pim_native_clear_report(dpu);
    dpu->kernel = kernel;
    dpu->kernel_context = context;
    dpu->launch = launch != NULL ? *launch : (pim_emu_launch_t){0};
    if (dpu->launch.tasklets == 0) {
        dpu->launch.tasklets = 1;
    }
    const char *obstacle = why_impossible(dpu);
    if (obstacle != NULL) {
        pim_native_report(dpu, "%s", obstacle);
        return PIM_EMU_FAULT;
    }
    run(dpu);
    pim_emu_result_t result = dpu->result;
    dpu->result = PIM_EMU_OK;
    return result;
}
