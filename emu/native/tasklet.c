/* One tasklet from start to end, and its scheduling points. */
#include "engine.h"
#include "platform/sanitizers.h"

#include <inttypes.h>
#include <stdio.h>

uint32_t pim_emu_tasklet(void)
{
    return pim_native_self()->id;
}

/* TSan numbers threads in its own way, so each is named for its tasklet. */
static void name_for_tsan(const pim_tasklet_t *self)
{
    if (pim_sanitizers.tsan_name_thread != NULL) {
        char name[32];
        (void)snprintf(name, sizeof name, "tasklet %u", self->id);
        pim_sanitizers.tsan_name_thread(__FILE__, __LINE__, name);
    }
}

void pim_native_run_tasklet(pim_tasklet_t *self)
{
    jmp_buf way_out;
    name_for_tsan(self);
    self->way_out = &way_out;
    if (setjmp(way_out) == 0 && !pim_native_stopped(self->dpu)) {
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
