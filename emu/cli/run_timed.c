/* pim-emu run, on the timed engine. */
#include "cli.h"
#include "platform/parallel.h"
#include "platform/progress.h"
#include "run.h"
#include "timed/profile.h"
#include "timed/recording.h"

#include <stdio.h>
#include <stdlib.h>

/* One DPU's launch. Several run at the same time, and are then reported in order. */
typedef struct {
    const pim_run_t *run;
    const pim_program_t *program;
    uint32_t number;
    pim_dpu_t *dpu; /* NULL if it was not launched */
    bool ok;
    pim_error_t error;
} launch_t;

static bool is_debugged(const launch_t *launch)
{
    return launch->run->timed.debugger != NULL && launch->number == 0;
}

static bool load_image(pim_dpu_t *dpu, const char *path, pim_error_t *error)
{
    const char *cause = pim_bank_load(pim_dpu_bank(dpu), path);
    if (cause != NULL) {
        return pim_fail(error, "%s: %s", path, cause);
    }
    pim_dpu_reload(dpu);
    return true;
}

static bool save_image(pim_dpu_t *dpu, const char *path, pim_error_t *error)
{
    const char *cause = pim_bank_save(pim_dpu_bank(dpu), path);
    return cause == NULL || pim_fail(error, "%s: %s", path, cause);
}

/* Launches with a recording, which is kept even if the kernel faults. */
static bool launch_recorded(launch_t *launch)
{
    const pim_run_t *run = launch->run;
    pim_recording_t *recording = pim_recording_open(run->record, &launch->error);
    if (recording == NULL) {
        return false;
    }
    pim_recording_watch(recording, launch->dpu, launch->program);
    bool ok = pim_dpu_launch(launch->dpu, run->timed.cycle_limit, &launch->error);
    const char *cause = pim_recording_close(recording);
    return ok && (cause == NULL || pim_fail(&launch->error, "%s: %s", run->record, cause));
}

static void launch_one(size_t index, void *launches)
{
    launch_t *launch = (launch_t *)launches + index;
    const pim_run_t *run = launch->run;
    pim_dpu_t *dpu = pim_dpu_create(launch->program, &launch->error);
    if (dpu == NULL) {
        return;
    }
    if (run->load_image != NULL && !load_image(dpu, run->load_image, &launch->error)) {
        pim_dpu_destroy(dpu);
        return;
    }
    if (run->timed.checker != NULL) {
        pim_check_dpu(run->timed.checker, dpu, launch->number);
        pim_check_transfer(dpu, true, pim_dpu_bank(dpu)->bytes,
                           run->load_image != NULL ? PIM_BANK_BYTES : 0);
    }
    if (is_debugged(launch)) {
        (void)pim_debug_dpu(run->timed.debugger, dpu);
    }
    launch->dpu = dpu;
    launch->ok = run->record != NULL ? launch_recorded(launch)
                                     : pim_dpu_launch(dpu, run->timed.cycle_limit, &launch->error);
}

static void print_warnings(const launch_t *launch)
{
    size_t count;
    const pim_warning_t *warnings = pim_dpu_warnings(launch->dpu, &count);
    for (size_t index = 0; index < count; index++) {
        pim_error_t warning;
        pim_warning_text(launch->program, &warnings[index], &warning);
        (void)fprintf(stderr, "pim-emu: warning: %s\n", warning.text);
    }
}

static bool report(const launch_t *launch, pim_error_t *error)
{
    const pim_run_t *run = launch->run;
    *error = launch->error;
    if (launch->dpu == NULL) {
        return false;
    }
    if (!is_debugged(launch)) { /* the debugger has printed the log as it came */
        size_t bytes;
        const char *log = pim_dpu_log(launch->dpu, &bytes);
        (void)fwrite(log, 1, bytes, stdout);
        (void)fflush(stdout);
    }
    print_warnings(launch);
    (void)pim_check_report(launch->dpu);
    if (run->stats) {
        pim_print_counters(launch->program, launch->dpu);
    }
    if (run->timed.profile) {
        pim_print_profile(launch->program, launch->dpu);
    }
    if (!launch->ok) {
        return false;
    }
    return run->save_image == NULL || save_image(launch->dpu, run->save_image, error);
}

static bool launch_all(const pim_run_t *run, const pim_program_t *program, pim_error_t *error)
{
    size_t width = pim_cores() < run->dpus ? pim_cores() : (size_t)run->dpus;
    launch_t *launches = pim_zalloc(width, sizeof *launches);
    bool ok = true;
    for (size_t left = (size_t)run->dpus; ok && left != 0; left -= width) {
        width = width < left ? width : left;
        for (size_t index = 0; index < width; index++) {
            uint32_t number = (uint32_t)(run->dpus - left + index);
            launches[index] = (launch_t){.run = run, .program = program, .number = number};
        }
        pim_progress_t *progress = NULL;
        if (!is_debugged(launches)) {
            progress = pim_progress_begin();
            pim_progress_step(progress, "running the kernel");
        }
        pim_parallel_for(width, launch_one, launches);
        pim_progress_end(progress);
        for (size_t index = 0; index < width; index++) {
            ok = ok && report(&launches[index], error);
            pim_dpu_destroy(launches[index].dpu);
        }
    }
    free(launches);
    return ok;
}

/* Quitting gdb before the kernel has ended is no failure. */
static bool launch_and_check(const pim_run_t *run, const pim_program_t *program, pim_error_t *error)
{
    bool ok = launch_all(run, program, error) ||
              (run->timed.debugger != NULL && pim_debugger_killed(run->timed.debugger));
    pim_error_t summary;
    if (run->timed.checker == NULL || pim_checker_finish(run->timed.checker, &summary)) {
        return ok;
    }
    if (!ok) {
        (void)fprintf(stderr, "pim-emu: %s\n", error->text);
    }
    return pim_fail(error, "%s", summary.text);
}

bool pim_run_timed(const pim_run_t *run, pim_error_t *error)
{
    pim_program_t *program = run->program != NULL ? pim_program_open(run->program, error)
                                                  : pim_build_timed(&run->build, error);
    if (program == NULL) {
        return false;
    }
    bool ok = launch_and_check(run, program, error);
    pim_program_close(program);
    pim_error_t cause;
    if (run->timed.debugger != NULL && !pim_debugger_finish(run->timed.debugger, !ok, &cause)) {
        return ok && pim_fail(error, "%s", cause.text);
    }
    return ok;
}
