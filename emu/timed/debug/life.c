/* A debugged DPU's life: its hooks, its programs and its launches. */
#include "state.h"
#include "timed/check/check.h"
#include "timed/standin/standin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

pim_debugger_t *pim_debugger_open(pim_debug_mode_t mode, const pim_words_t *arguments,
                                  pim_error_t *error)
{
    pim_debugger_t *debugger = pim_zalloc(1, sizeof *debugger);
    debugger->mode = mode;
    pim_os_mutex_init(&debugger->lock);
    pim_set_error(&debugger->failure, "gdb was not started, since it got no launch to debug");
    if (!pim_gdb_find(&debugger->command, arguments, error)) {
        pim_debugger_close(debugger);
        return NULL;
    }
    return debugger;
}

void pim_debugger_close(pim_debugger_t *debugger)
{
    pim_words_free(&debugger->command);
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        free(debugger->threads[id].held);
    }
    pim_points_free(&debugger->points);
    pim_os_mutex_destroy(&debugger->lock);
    free(debugger->program_bytes);
    free(debugger->stop_reply);
    free(debugger);
}

bool pim_can_debug(const pim_program_t *program, pim_error_t *error)
{
    return program->isa == &pim_isa_standin ||
           pim_fail(error, "a real DPU's executable cannot be debugged, since gdb does not know "
                           "its instruction set. Build the sources with the stand-in");
}

bool pim_debugger_killed(const pim_debugger_t *debugger)
{
    return debugger->killed;
}

bool pim_debugger_finish(pim_debugger_t *debugger, int status, pim_error_t *error)
{
    pim_os_lock(&debugger->lock);
    if (debugger->gdb == CONNECTED) {
        char *reply = pim_format("W%02x", (unsigned)status);
        (void)fflush(NULL);
        pim_packet_send(debugger, reply);
        free(reply);
        pim_gdb_part(debugger);
    }
    bool ok = debugger->gdb == QUIT || pim_fail(error, "%s", debugger->failure.text);
    pim_os_unlock(&debugger->lock);
    return ok;
}

/* ---- Programs ---- */

/* A host program may load the same file again and again, and gdb need not hear of that. */
static bool gdb_has(const pim_debugger_t *debugger, const pim_program_t *program)
{
    return debugger->program_size == program->file_bytes &&
           memcmp(debugger->program_bytes, program->file, program->file_bytes) == 0;
}

static void take_program(pim_debugger_t *debugger, const pim_program_t *program)
{
    debugger->program_size = program->file_bytes;
    debugger->program_bytes = pim_regrow(debugger->program_bytes, program->file_bytes, 1);
    memcpy(debugger->program_bytes, program->file, program->file_bytes);
    pim_points_reset(&debugger->points, program->instructions);
    debugger->program_is_new = true;
    if (debugger->gdb == NOT_STARTED) {
        (void)fprintf(stderr, "pim-emu: the DPU stands before its first instruction, and "
                              "`continue` starts it.\npim-emu: each tasklet is a thread, and "
                              "$tasklet is its number: `break main if $tasklet == 0`.\n");
    }
    pim_error_t cause;
    if (pim_gdb_give_program(debugger, &cause)) {
        debugger->gdb = CONNECTED;
        return;
    }
    pim_gdb_part(debugger);
    debugger->gdb = FAILED;
    pim_set_error(&debugger->failure, "cannot use gdb: %.1000s", cause.text);
}

/* Gives whether gdb follows the launch. */
static bool introduce(pim_debugger_t *debugger, const pim_program_t *program)
{
    pim_error_t ignored;
    if (!pim_can_debug(program, &ignored)) {
        return false;
    }
    pim_os_lock(&debugger->lock);
    if (debugger->gdb <= CONNECTED && !gdb_has(debugger, program)) {
        take_program(debugger, program);
    }
    bool is_connected = debugger->gdb == CONNECTED;
    pim_os_unlock(&debugger->lock);
    return is_connected;
}

/* ---- The hooks, which also call the checker's ---- */

static void begin_launch(pim_dpu_t *dpu)
{
    pim_debugger_t *debugger = dpu->debugger;
    debugger->others->before_launch(dpu);
    debugger->echoed_bytes = 0;
    debugger->killed = false;
    debugger->is_followed = introduce(debugger, dpu->program);
}

static void end_launch(pim_dpu_t *dpu)
{
    pim_debugger_t *debugger = dpu->debugger;
    pim_stops_after_launch(debugger);
    pim_stops_echo_log(debugger);
    debugger->others->after_launch(dpu);
}

static void before_instruction(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    pim_debugger_t *debugger = dpu->debugger;
    if (debugger->is_followed) {
        pim_stops_before_instruction(debugger, tasklet);
    }
    debugger->others->standin_instruction(dpu, tasklet);
}

static void after_fault(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    if (dpu->debugger->is_followed) {
        pim_stops_at_fault(dpu->debugger, tasklet);
    }
}

static void end_dpu(pim_dpu_t *dpu)
{
    pim_debugger_t *debugger = dpu->debugger;
    debugger->others->before_destroy(dpu);
    __atomic_store_n(&debugger->has_dpu, false, __ATOMIC_RELEASE);
}

bool pim_debug_dpu(pim_debugger_t *debugger, pim_dpu_t *dpu)
{
    if (__atomic_exchange_n(&debugger->has_dpu, true, __ATOMIC_ACQUIRE)) {
        return false;
    }
    debugger->dpu = debugger->shown = dpu;
    debugger->others = dpu->hooks != NULL ? dpu->hooks : &pim_idle_hooks;
    debugger->hooks = *debugger->others;
    debugger->hooks.before_launch = begin_launch;
    debugger->hooks.after_launch = end_launch;
    debugger->hooks.standin_instruction = before_instruction;
    debugger->hooks.after_fault = after_fault;
    debugger->hooks.before_destroy = end_dpu;
    dpu->hooks = &debugger->hooks;
    dpu->debugger = debugger;
    pim_check_observe(dpu, pim_stops_at_finding, debugger);
    return true;
}
