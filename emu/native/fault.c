/* Which tasklet is calling, and ending the launch when it breaks a rule. */
#include "engine.h"
#include "platform/sanitizers.h"

#include <stdio.h>
#include <stdlib.h>

#define CRASH_STACK_BYTES 2048u

__thread pim_tasklet_t *pim_native_current;
__thread uint32_t pim_emu_me = PIM_EMU_NO_TASKLET;

void pim_native_become(pim_tasklet_t *tasklet)
{
    pim_native_current = tasklet;
    pim_emu_me = tasklet != NULL ? tasklet->id : PIM_EMU_NO_TASKLET;
}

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
    longjmp(*self->way_out, 1);
}

void pim_native_begin_fault(const char *format, ...)
{
    pim_tasklet_t *self = pim_native_self();
    pim_emu_t *dpu = self->dpu;
    if (!pim_native_stop(dpu, PIM_EMU_FAULT)) {
        pim_native_leave();
    }
    pim_native_clear_report(dpu);
    pim_native_report(dpu, "tasklet %u: ", self->id);
    va_list arguments;
    va_start(arguments, format);
    pim_native_report_list(dpu, format, arguments);
    va_end(arguments);
    pim_stack_t stack = pim_stack_capture();
    pim_native_report_stack(dpu, &stack);
}

/* The first line is printed before the stack is read, since the crash may have ruined that. */
void pim_native_report_crash(const char *what)
{
    if (!pim_native_in_launch()) {
        return;
    }
    (void)fprintf(stderr, "pim_emu: tasklet %u: crash: %s", pim_native_current->id, what);
    char places[CRASH_STACK_BYTES] = "";
    /* Looking lines up calls malloc, and TSan reports every such call in a signal handler. */
    if (pim_sanitizers.tsan_acquire == NULL) {
        pim_stack_t stack = pim_stack_capture();
        pim_stack_describe(&stack, places, sizeof places);
    }
    (void)fprintf(stderr, "%s\n", places);
}

void pim_native_no_dpu(void)
{
    (void)fputs("pim_emu: this thread has no DPU: call pim_emu_create or pim_emu_act_as first\n",
                stderr);
    abort();
}
