/* A launch from start to end, whichever scheduler runs it. */
#include "engine.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

bool pim_native_stop(pim_emu_t *dpu, pim_emu_result_t result)
{
    pim_emu_result_t running = PIM_EMU_OK;
    return __atomic_compare_exchange_n(&dpu->result, &running, result, false, __ATOMIC_RELAXED,
                                       __ATOMIC_RELAXED);
}

void pim_native_leave(void)
{
    pim_tasklet_t *self = pim_native_self();
    if (self->way_out == NULL) {
        (void)fprintf(stderr, "pim_emu: %s\n", pim_emu_fault(self->dpu));
        abort();
    }
    _longjmp(*self->way_out, 1);
}

void pim_native_run_tasklet(pim_tasklet_t *self)
{
    jmp_buf way_out;
    self->way_out = &way_out;
    if (_setjmp(way_out) == 0 && !pim_native_stopped(self->dpu)) {
        self->status = self->dpu->kernel(self->id, self->dpu->kernel_context);
    }
    self->way_out = NULL;
}

static PIM_NORETURN void leave_at_step_limit(pim_tasklet_t *self)
{
    pim_emu_t *dpu = self->dpu;
    if (pim_native_stop(dpu, PIM_EMU_STEP_LIMIT)) {
        pim_stack_t stack = pim_stack_capture();
        pim_native_report(dpu, "tasklet %u: still running after the limit of %" PRIu64 " steps",
                          self->id, dpu->launch.step_limit);
        pim_native_report_stack(dpu, &stack);
    }
    pim_native_leave();
}

void pim_native_step(void)
{
    pim_tasklet_t *self = pim_native_self();
    if (self->way_out == NULL) {
        return;
    }
    pim_emu_t *dpu = self->dpu;
    if (self->steps++ == dpu->launch.step_limit && dpu->launch.step_limit != 0) {
        leave_at_step_limit(self);
    }
    dpu->scheduler->step(self);
    if (pim_native_stopped(dpu)) {
        pim_native_leave();
    }
}

void pim_emu_yield(void)
{
    pim_native_step();
}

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
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        pim_tasklet_t *tasklet = &dpu->tasklets[id];
        tasklet->ended = false;
        tasklet->status = 0;
        tasklet->steps = 0;
        tasklet->wait = (pim_wait_t){0};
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
    dpu->scheduler->run(dpu);
    pim_native_current = launcher;
    if (dpu->result == PIM_EMU_DEADLOCK) {
        pim_native_report_deadlock(dpu);
    } else if (dpu->result == PIM_EMU_OK) {
        report_failed_tasklets(dpu);
    }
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
