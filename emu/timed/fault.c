/* Saying why a launch stopped, and what hardware would have let pass. */
#include "lines.h"
#include "machine.h"

#include <stdarg.h>
#include <stdio.h>

#define CAUSE_BYTES 512u

static void describe(const pim_program_t *program, uint32_t id, uint32_t pc, const char *cause,
                     pim_error_t *text)
{
    pim_set_error(text, "tasklet %u in %s: %s", id, pim_program_function_name(program, pc), cause);
    pim_add_source_lines(program, pc, text);
}

static void add_callers(const pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    const pim_program_t *program = dpu->program;
    uint32_t calls[MAX_CALLERS];
    size_t count = program->isa->callers != NULL ? program->isa->callers(dpu, tasklet, calls) : 0;
    for (size_t index = 0; index < count; index++) {
        pim_add_error(dpu->error, "\n  called from %s",
                      pim_program_function_name(program, calls[index]));
        pim_add_source_lines(program, calls[index], dpu->error);
    }
}

static void end_launch(pim_dpu_t *dpu, const tasklet_t *culprit)
{
    dpu->stop_at = dpu->round_ends = 0;
    if (dpu->hooks != NULL && dpu->hooks->after_fault != NULL) {
        dpu->hooks->after_fault(dpu, culprit);
    }
}

void pim_timed_fault(pim_dpu_t *dpu, const tasklet_t *tasklet, const char *format, ...)
{
    if (dpu->stop_at == 0) {
        dpu->round_ends = 0;
        return;
    }
    if (dpu->error != NULL) {
        char cause[CAUSE_BYTES];
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(cause, sizeof cause, format, arguments);
        va_end(arguments);
        describe(dpu->program, tasklet->id, tasklet->pc, cause, dpu->error);
        add_callers(dpu, tasklet);
    }
    end_launch(dpu, tasklet);
}

/* Adds a warning for the caller to fill in. NULL if that kind has been noted at this instruction
 * already, or if there is no room. */
static pim_warning_t *new_warning(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t pc,
                                  const char *kind)
{
    pim_warning_t *warning = dpu->warnings;
    for (; warning != dpu->warnings + dpu->warning_count; warning++) {
        if (warning->kind == kind && warning->instruction == pc) {
            return NULL;
        }
    }
    if (dpu->warning_count == MAX_WARNINGS) {
        return NULL;
    }
    dpu->warning_count++;
    *warning = (pim_warning_t){.kind = kind, .tasklet = tasklet->id, .instruction = pc};
    return warning;
}

void pim_timed_warn(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t pc, const char *format, ...)
{
    pim_warning_t *warning = new_warning(dpu, tasklet, pc, format);
    if (warning != NULL) {
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(warning->cause, sizeof warning->cause, format, arguments);
        va_end(arguments);
    }
}

bool pim_timed_lapse(pim_dpu_t *dpu, const tasklet_t *tasklet, const char *outcome,
                     const char *format, ...)
{
    pim_warning_t *warning =
        dpu->as_hardware ? new_warning(dpu, tasklet, tasklet->pc, outcome) : NULL;
    if (dpu->as_hardware && warning == NULL) {
        return true;
    }
    char cause[sizeof warning->cause / 2];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (warning == NULL) {
        pim_timed_fault(dpu, tasklet, "%s", cause);
        return false;
    }
    (void)snprintf(warning->cause, sizeof warning->cause, "%s; as on hardware, %s", cause, outcome);
    return true;
}

const pim_warning_t *pim_dpu_warnings(const pim_dpu_t *dpu, size_t *count)
{
    *count = dpu->warning_count;
    return dpu->warnings;
}

void pim_warning_text(const pim_program_t *program, const pim_warning_t *warning, pim_error_t *text)
{
    describe(program, warning->tasklet, warning->instruction, warning->cause, text);
}

uint32_t pim_timed_call_site(const pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    const pim_isa_t *isa = dpu->program->isa;
    return isa->link_target(tasklet->reg[isa->link]) - 1;
}

void pim_timed_note_mem_alloc(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    dpu->wram_users |= 1u << tasklet->id;
}

void pim_timed_note_mem_reset(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    uint32_t others = dpu->wram_users & ~(1u << tasklet->id);
    if (others != 0) {
        pim_timed_warn(dpu, tasklet, pim_timed_call_site(dpu, tasklet),
                       "mem_reset takes away what tasklet %d got from mem_alloc in this launch",
                       __builtin_ctz(others));
    }
    dpu->wram_users = 0;
}

/* The number, plus 1, of the tasklet that holds the bit on which this one spins. 0 if it waits for
 * no other. */
static uint32_t blocker(const tasklet_t *tasklet)
{
    return tasklet->activity == PIM_SPINNING ? *tasklet->awaited : 0;
}

static void describe_deadlock(pim_dpu_t *dpu)
{
    const pim_program_t *program = dpu->program;
    pim_set_error(dpu->error, "deadlock");
    for (const tasklet_t *tasklet = dpu->tasklets; tasklet != dpu->tasklets + PIM_TIMED_TASKLETS;
         tasklet++) {
        if (tasklet->ended) {
            continue;
        }
        pim_add_error(dpu->error, "\n  tasklet %u in %s ", tasklet->id,
                      pim_program_function_name(program, tasklet->pc));
        if (tasklet->activity == PIM_ASLEEP) {
            pim_add_error(dpu->error, "sleeps, called from %s",
                          pim_program_function_name(program, pim_timed_call_site(dpu, tasklet)));
        } else {
            pim_add_error(dpu->error, "waits for a mutex that tasklet %u holds",
                          blocker(tasklet) - 1);
        }
    }
}

void pim_timed_detect_deadlock(pim_dpu_t *dpu)
{
    const tasklet_t *sleeper = NULL;
    const tasklet_t *spinner = NULL;
    for (const tasklet_t *tasklet = dpu->tasklets; tasklet != dpu->tasklets + PIM_TIMED_TASKLETS;
         tasklet++) {
        if (tasklet->activity != PIM_ASLEEP && blocker(tasklet) == 0) {
            return;
        }
        if (spinner == NULL && tasklet->activity == PIM_SPINNING) {
            spinner = tasklet;
        }
        if (sleeper == NULL && tasklet->activity == PIM_ASLEEP && !tasklet->ended) {
            sleeper = tasklet;
        }
    }
    if (dpu->stop_at == 0 || (spinner == NULL && sleeper == NULL)) {
        return;
    }
    if (spinner != NULL || !dpu->as_hardware) {
        if (dpu->error != NULL) {
            describe_deadlock(dpu);
        }
        end_launch(dpu, spinner != NULL ? spinner : sleeper);
        return;
    }
    pim_timed_warn(
        dpu, sleeper, pim_timed_call_site(dpu, sleeper),
        "it is still asleep in %s at the end; as on hardware, the launch ended all the same",
        pim_program_function_name(dpu->program, sleeper->pc));
}
