/* A launch from start to end, whichever scheduler runs it. */
#include "engine.h"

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

/* A kernel that gets NULL from the allocator usually just returns a failure, so we add the cause.
 */
static void report_missing_heap(pim_emu_t *dpu)
{
    if (dpu->heap_refusal != NULL) {
        pim_native_report(dpu, "\nnote: opening the heap gave %s", dpu->heap_refusal);
    } else if (dpu->missed_heap) {
        pim_native_report(dpu, "\nnote: an allocation gave NULL because there was no heap. One "
                               "tasklet calls pim_init after each load, and the others wait for it "
                               "at a barrier");
    }
}

static void run(pim_emu_t *dpu)
{
    pim_tasklet_t *launcher = pim_native_current;
    boot(dpu);
    dpu->scheduler =
        dpu->launch.schedule == PIM_EMU_THREADS ? &pim_native_threads : &pim_native_turns;
    dpu->scheduler->run(dpu);
    pim_native_current = launcher;
    if (dpu->result != PIM_EMU_OK && dpu->interrupt_heap != NULL) {
        dpu->interrupt_heap();
    }
    if (dpu->result == PIM_EMU_DEADLOCK) {
        pim_native_report_deadlock(dpu);
    } else if (dpu->result == PIM_EMU_OK) {
        report_failed_tasklets(dpu);
    }
    if (dpu->result == PIM_EMU_FAILED) {
        report_missing_heap(dpu);
    }
    dpu->heap_opener = 0;       /* a fault may have left it held */
    pim_native_free_locks(dpu); /* a fault may have left them held */
}

pim_emu_result_t pim_emu_launch(pim_emu_t *dpu, pim_emu_kernel_t kernel, void *context,
                                const pim_emu_launch_t *launch)
{
    if (pim_native_current != NULL && pim_native_current->way_out != NULL) {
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
