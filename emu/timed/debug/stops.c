/* When the DPU stops for gdb, and what happens while it stands. */
#include "state.h"
#include "timed/check/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define INSTRUCTIONS_BETWEEN_LOOKS 65536u /* for Ctrl-C */

void pim_stops_echo_log(pim_debugger_t *debugger)
{
    size_t bytes;
    const char *log = pim_dpu_log(debugger->dpu, &bytes);
    if (debugger->mode == PIM_DEBUG_KERNEL && bytes > debugger->echoed_bytes) {
        (void)fwrite(log + debugger->echoed_bytes, 1, bytes - debugger->echoed_bytes, stdout);
        (void)fflush(stdout);
        debugger->echoed_bytes = bytes;
    }
}

static void drop_first_held(thread_t *thread)
{
    memmove(thread->held, thread->held + 1, --thread->held_count * sizeof *thread->held);
}

static void drop_all_held(pim_debugger_t *debugger)
{
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        debugger->threads[id].held_count = 0;
    }
}

/* A held tasklet has in truth gone on, so a step only shows its next state. When the user runs one
 * tasklet for longer, the held ones move too far for their stops to be of use. */
static void release_held(pim_debugger_t *debugger)
{
    resumption_t *how = &debugger->resumption;
    thread_t *resumed = &debugger->threads[how->tasklet];
    if (how->kind == STEP && resumed->held_count != 0) {
        drop_first_held(resumed);
        how->is_done = true;
    } else if (how->kind == STEP_RANGE || (how->kind == CONTINUE && how->alone)) {
        drop_all_held(debugger);
    }
}

static void grant(pim_debugger_t *debugger, wish_t wish, uint32_t tasklet)
{
    pim_dpu_t *dpu = debugger->shown;
    if (wish == RESUMES) {
        release_held(debugger);
        return;
    }
    debugger->is_followed = false;
    pim_gdb_part(debugger);
    if (wish == KILLS && dpu == debugger->dpu && dpu->stop_at != 0) {
        debugger->killed = true;
        pim_timed_fault(dpu, &dpu->tasklets[tasklet], "gdb has ended the launch");
    }
}

/* Reports a stop in `tasklet`, and returns when gdb lets the DPU go on. `reason` is empty, or
 * NAME:VALUE; as the protocol has it. */
static void stop(pim_debugger_t *debugger, uint32_t tasklet, gdb_signal_t signal,
                 const char *reason)
{
    pim_stops_echo_log(debugger);
    pim_os_lock(&debugger->lock);
    wish_t wish = DETACHES;
    if (debugger->gdb == CONNECTED) {
        bool is_first = debugger->stop_reply == NULL; /* gdb asks for that one when it connects */
        free(debugger->stop_reply);
        debugger->stop_reply = pim_format("T%02x%sthread:%x;", signal, reason, thread_of(tasklet));
        debugger->selected = tasklet;
        if (!is_first) {
            pim_packet_send(debugger, debugger->stop_reply);
        }
        wish = pim_requests_serve(debugger);
        grant(debugger, wish, tasklet);
    }
    debugger->is_followed = wish == RESUMES;
    pim_os_unlock(&debugger->lock);
}

static bool may_report(const pim_debugger_t *debugger, uint32_t tasklet)
{
    return !debugger->resumption.alone || debugger->resumption.tasklet == tasklet;
}

/* For what cannot wait until all threads are resumed. While gdb steps a thread over a breakpoint,
 * a stop in another would crash it, so that thread stops instead. */
static void stop_now(pim_debugger_t *debugger, uint32_t tasklet, gdb_signal_t signal)
{
    const resumption_t *how = &debugger->resumption;
    drop_all_held(debugger);
    stop(debugger, how->alone && how->kind == STEP ? how->tasklet : tasklet, signal, "");
}

/* Each of the following stops if its cause is there, and gives whether it did. */

static bool stop_for_program(pim_debugger_t *debugger, const tasklet_t *issuing)
{
    if (!debugger->program_is_new) {
        return false;
    }
    debugger->program_is_new = false;
    char *reason = pim_format("%s", "");
    if (debugger->programs > 1) {
        char *path = pim_gdb_program_path(debugger);
        pim_text_add(&reason, "exec:");
        pim_text_take(&reason, pim_hex_encode(path, strlen(path)));
        pim_text_add(&reason, ";");
        free(path);
    }
    stop(debugger, issuing->id, SIGNAL_TRAP, reason);
    free(reason);
    return true;
}

static bool stop_for_watchpoint(pim_debugger_t *debugger)
{
    const watchpoint_t *point = pim_points_changed(&debugger->points, debugger->dpu);
    if (point == NULL) {
        return false;
    }
    const resumption_t *how = &debugger->resumption;
    char *reason = pim_format("watch:%x;", point->address);
    stop(debugger, how->alone ? how->tasklet : debugger->last_issuer, SIGNAL_TRAP, reason);
    free(reason);
    return true;
}

/* A single step ends before any other instruction, so that the other tasklets mostly stand still
 * while gdb has a breakpoint lifted. An acquire is one step, however long it spins. */
static bool step_is_done(const pim_debugger_t *debugger, const tasklet_t *issuing)
{
    const resumption_t *how = &debugger->resumption;
    const tasklet_t *stepped = &debugger->dpu->tasklets[how->tasklet];
    uint32_t address = address_of_instruction(stepped->pc);
    switch (how->kind) {
    case STEP:
        return how->is_done || (how->has_issued && stepped->activity != PIM_SPINNING);
    case STEP_RANGE:
        return how->has_issued && stepped == issuing &&
               (address < how->low || address >= how->high);
    default:
        return false;
    }
}

static bool stop_for_step(pim_debugger_t *debugger, const tasklet_t *issuing)
{
    const resumption_t *how = &debugger->resumption;
    if (step_is_done(debugger, issuing)) {
        stop(debugger, how->tasklet, SIGNAL_TRAP, "");
        return true;
    }
    if (how->alone && debugger->dpu->tasklets[how->tasklet].ended) {
        stop(debugger, how->tasklet, SIGNAL_NONE, ""); /* gdb would wait for it for ever */
        return true;
    }
    return false;
}

static bool stop_for_held(pim_debugger_t *debugger)
{
    if (!debugger->may_have_held || debugger->resumption.alone) {
        return false;
    }
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        for (thread_t *thread = &debugger->threads[id]; thread->held_count != 0;
             drop_first_held(thread)) {
            if (debugger->points.breaks_at[thread->held->pc]) {
                stop(debugger, id, SIGNAL_TRAP, "");
                return true;
            }
        }
    }
    debugger->may_have_held = false;
    return false;
}

static bool stop_for_breakpoint(pim_debugger_t *debugger, const tasklet_t *issuing)
{
    if (!debugger->points.breaks_at[issuing->pc] || !may_report(debugger, issuing->id)) {
        return false;
    }
    stop(debugger, issuing->id, SIGNAL_TRAP, "");
    return true;
}

static bool stop_for_interrupt(pim_debugger_t *debugger, const tasklet_t *issuing)
{
    if (++debugger->instructions % INSTRUCTIONS_BETWEEN_LOOKS != 0) {
        return false;
    }
    pim_stops_echo_log(debugger);
    pim_os_lock(&debugger->lock);
    bool wanted = debugger->gdb == CONNECTED && pim_packet_interrupts(debugger);
    pim_os_unlock(&debugger->lock);
    if (wanted) {
        const resumption_t *how = &debugger->resumption;
        stop_now(debugger, how->alone ? how->tasklet : issuing->id, SIGNAL_INTERRUPT);
    }
    return wanted;
}

/* The place that the step began at counts too, since gdb may have lifted a breakpoint there. */
static void hold_at_breakpoint(pim_debugger_t *debugger, const tasklet_t *issuing)
{
    const resumption_t *how = &debugger->resumption;
    thread_t *thread = &debugger->threads[issuing->id];
    if (how->kind == STEP && !may_report(debugger, issuing->id) &&
        (debugger->points.breaks_at[issuing->pc] || issuing->pc == how->from)) {
        thread->held = pim_regrow(thread->held, thread->held_count + 1, sizeof *issuing);
        thread->held[thread->held_count++] = *issuing;
        debugger->may_have_held = true;
    }
}

static bool stop_for_any_cause(pim_debugger_t *debugger, const tasklet_t *issuing)
{
    return stop_for_program(debugger, issuing) || stop_for_watchpoint(debugger) ||
           stop_for_step(debugger, issuing) || stop_for_held(debugger) ||
           stop_for_breakpoint(debugger, issuing) || stop_for_interrupt(debugger, issuing);
}

static void note_issue(pim_debugger_t *debugger, uint32_t tasklet)
{
    debugger->resumption.has_issued |= debugger->resumption.tasklet == tasklet;
}

void pim_stops_before_instruction(pim_debugger_t *debugger, const tasklet_t *issuing)
{
    while (debugger->is_followed && stop_for_any_cause(debugger, issuing)) {
        /* gdb may have set another stop at this very place. */
    }
    hold_at_breakpoint(debugger, issuing);
    note_issue(debugger, issuing->id);
    debugger->threads[issuing->id].last_pc = issuing->pc;
    debugger->last_issuer = issuing->id;
}

void pim_stops_after_launch(pim_debugger_t *debugger)
{
    while (debugger->is_followed && (stop_for_watchpoint(debugger) ||
                                     stop_for_step(debugger, NULL) || stop_for_held(debugger))) {
        /* No instruction follows the last one, so its stops are made here. */
    }
    drop_all_held(debugger);
}

void pim_stops_at_fault(pim_debugger_t *debugger, const tasklet_t *tasklet)
{
    pim_stops_echo_log(debugger);
    if (debugger->dpu->error != NULL) {
        (void)fprintf(stderr, "pim-emu: %s\n", debugger->dpu->error->text);
    }
    stop_now(debugger, tasklet->id, SIGNAL_ABORT);
    debugger->is_followed = false; /* the launch is over */
}

void pim_stops_at_finding(pim_dpu_t *dpu, uint32_t tasklet, void *context)
{
    pim_debugger_t *debugger = context;
    if (!debugger->is_followed) {
        return;
    }
    pim_stops_echo_log(debugger);
    if (pim_check_report(dpu) == 0) {
        return;
    }
    if (dpu != debugger->dpu) {
        (void)fprintf(stderr, "pim-emu: note: the launch has ended, and this is the checker's "
                              "replay of it, which stops only at reports\n");
    }
    debugger->shown = dpu;
    stop_now(debugger, tasklet, SIGNAL_STOP);
    debugger->shown = debugger->dpu;
    note_issue(debugger, tasklet);
}
