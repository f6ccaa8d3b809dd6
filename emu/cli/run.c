/* pim-emu run */
#include "cli.h"
#include "device/transfer.h"
#include "platform/parallel.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DEFAULT_TASKLETS 16u
#define DEFAULT_CYCLE_LIMIT 10000000000u /* 29 s of a DPU */
#define TASKLETS_FLAG "-DNR_TASKLETS="

enum {
    ENGINE,
    DESIGN,
    TASKLETS,
    DPUS,
    STATS,
    LOAD,
    SAVE,
    SANITIZE,
    SEED,
    LEAKS,
    FAIL,
    PROFILE,
    CYCLE_LIMIT,
    MODEL
};

typedef struct {
    const char *const *options;
    pim_build_t build;
    bool native;
    uint64_t dpus;
    uint64_t cycle_limit;
} job_t;

static bool is(const char *value, const char *text)
{
    return value != NULL && strcmp(value, text) == 0;
}

static bool readable(const char *path, uint64_t max_bytes, pim_error_t *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0) {
        return pim_fail(error, "%s: %s", path, strerror(errno));
    }
    if (S_ISDIR(status.st_mode)) {
        return pim_fail(error, "%s: %s", path, strerror(EISDIR));
    }
    return (uint64_t)status.st_size <= max_bytes ||
           pim_fail(error, "%s: larger than a DPU's MRAM", path);
}

static bool choose_engine(job_t *job, pim_error_t *error)
{
    const char *const *options = job->options;
    bool needs_native = options[SANITIZE] != NULL || options[SEED] != NULL ||
                        options[LEAKS] != NULL || options[FAIL] != NULL;
    job->native = needs_native || is(options[ENGINE], "native");
    if (needs_native && is(options[ENGINE], "timed")) {
        return pim_fail(error,
                        "--sanitize, --seed, --leaks and --fail-allocation need the native engine");
    }
    return !job->native ||
           (options[PROFILE] == NULL && options[CYCLE_LIMIT] == NULL && options[MODEL] == NULL) ||
           pim_fail(error, "--profile, --cycle-limit and --model need the timed engine");
}

static bool plan(job_t *job, const pim_arguments_t *arguments, pim_error_t *error)
{
    const char *const *options = job->options;
    const char *tasklets_text = options[TASKLETS];
    for (size_t index = 0; index < arguments->compiler_flags.count; index++) {
        const char *flag = arguments->compiler_flags.items[index];
        if (strncmp(flag, TASKLETS_FLAG, strlen(TASKLETS_FLAG)) != 0) {
            pim_words_add(&job->build.flags, "%s", flag);
        } else if (tasklets_text == NULL || is(tasklets_text, flag + strlen(TASKLETS_FLAG))) {
            tasklets_text = flag + strlen(TASKLETS_FLAG);
        } else {
            return pim_fail(error, "%s contradicts --tasklets %s", flag, tasklets_text);
        }
    }
    job->build.v1b = is(options[MODEL], "v1B");
    job->build.sanitizer = options[SANITIZE];
    uint64_t tasklets = DEFAULT_TASKLETS;
    uint64_t seed;
    uint64_t nth;
    bool ok =
        pim_check_choice("--engine", options[ENGINE], "timed", "native", error) &&
        pim_check_choice("--sanitize", options[SANITIZE], "address", "thread", error) &&
        pim_check_choice("--model", options[MODEL], "v1A", "v1B", error) &&
        pim_parse_design(options[DESIGN], &job->build.design, error) &&
        pim_parse_number("--tasklets", tasklets_text, 1,
                         (job->build.v1b ? pim_model_v1b : pim_model_v1a).tasklets, &tasklets,
                         error) &&
        pim_parse_number("--dpus", options[DPUS], 1, PIM_MAX_DPUS, &job->dpus, error) &&
        pim_parse_number("--fail-allocation", options[FAIL], 1, UINT32_MAX, &nth, error) &&
        pim_parse_number("--seed", options[SEED], 0, UINT64_MAX, &seed, error) &&
        pim_parse_number("--cycle-limit", options[CYCLE_LIMIT], 1, UINT64_MAX, &job->cycle_limit,
                         error) &&
        choose_engine(job, error) &&
        (arguments->operands.count != 0 || pim_fail(error, "run needs a C file")) &&
        (options[SAVE] == NULL || job->dpus == 1 || pim_fail(error, "--save-mram needs one DPU")) &&
        (options[LOAD] == NULL || readable(options[LOAD], PIM_BANK_BYTES, error));
    for (size_t index = 0; ok && index < arguments->operands.count; index++) {
        ok = readable(arguments->operands.items[index], UINT64_MAX, error);
    }
    job->build.tasklets = (uint32_t)tasklets;
    pim_words_append(&job->build.sources, &arguments->operands);
    return ok;
}

static bool image_done(const char *path, const char *cause, pim_error_t *error)
{
    return cause == NULL || pim_fail(error, "%s: %s", path, cause);
}

/* One DPU's run. They run side by side, and are reported in order. */
typedef struct {
    const job_t *job;
    const pim_program_t *program;
    pim_dpu_t *dpu; /* NULL if it was not launched */
    bool ok;
    pim_error_t error;
} launch_t;

static void launch_timed(size_t index, void *launches)
{
    launch_t *launch = (launch_t *)launches + index;
    const char *image = launch->job->options[LOAD];
    pim_dpu_t *dpu = pim_dpu_create(launch->program, &launch->error);
    if (dpu != NULL && image != NULL) {
        if (!image_done(image, pim_bank_load(pim_dpu_bank(dpu), image), &launch->error)) {
            pim_dpu_destroy(dpu);
            return;
        }
        pim_dpu_reload(dpu);
    }
    launch->dpu = dpu;
    launch->ok = dpu != NULL && pim_dpu_launch(dpu, launch->job->cycle_limit, &launch->error);
}

static bool report_timed(const launch_t *launch, pim_error_t *error)
{
    const char *const *options = launch->job->options;
    *error = launch->error;
    if (launch->dpu == NULL) {
        return false;
    }
    size_t bytes;
    const char *log = pim_dpu_log(launch->dpu, &bytes);
    (void)fwrite(log, 1, bytes, stdout);
    (void)fflush(stdout);
    if (options[STATS] != NULL) {
        pim_print_counters(launch->program, launch->dpu);
    }
    if (options[PROFILE] != NULL) {
        pim_print_profile(launch->program, launch->dpu);
    }
    return launch->ok &&
           (options[SAVE] == NULL ||
            image_done(options[SAVE], pim_bank_save(pim_dpu_bank(launch->dpu), options[SAVE]),
                       error));
}

static bool run_timed(const job_t *job, pim_error_t *error)
{
    pim_program_t *program = pim_build_timed(&job->build, error);
    size_t width = pim_cores() < job->dpus ? pim_cores() : (size_t)job->dpus;
    launch_t *launches = pim_zalloc(width, sizeof *launches);
    bool ok = program != NULL;
    for (size_t left = (size_t)job->dpus; ok && left != 0; left -= width) {
        width = width < left ? width : left;
        for (size_t index = 0; index < width; index++) {
            launches[index] = (launch_t){.job = job, .program = program};
        }
        pim_parallel_for(width, launch_timed, launches);
        for (size_t index = 0; index < width; index++) {
            ok = ok && report_timed(&launches[index], error);
            pim_dpu_destroy(launches[index].dpu);
        }
    }
    free(launches);
    pim_program_close(program);
    return ok;
}

static bool run_native(const job_t *job, pim_error_t *error)
{
    const char *const *options = job->options;
    char *folder = pim_scratch_create(error);
    if (folder == NULL) {
        return false;
    }
    pim_words_t command = {0};
    pim_words_add(&command, "%s/kernel", folder);
    pim_words_add(&command, "%u", job->build.tasklets);
    pim_words_add(&command, "%s", options[SEED] != NULL ? options[SEED] : "");
    pim_words_add(&command, "%s", options[STATS] != NULL ? "yes" : "");
    pim_words_add(&command, "%s", is(options[SANITIZE], "address") ? "yes" : "");
    pim_words_add(&command, "%s", options[LOAD] != NULL ? options[LOAD] : "");
    pim_words_add(&command, "%s", options[SAVE] != NULL ? options[SAVE] : "");
    pim_words_add(&command, "%s", options[LEAKS] != NULL ? "yes" : "");
    pim_words_add(&command, "%s", options[FAIL] != NULL ? options[FAIL] : "");
    bool ok = pim_build_native(&job->build, folder, error);
    for (uint64_t index = 0; ok && index < job->dpus; index++) {
        ok = pim_spawn(&command, error);
    }
    pim_words_free(&command);
    pim_scratch_remove(folder);
    return ok;
}

static pim_outcome_t run(const pim_arguments_t *arguments, pim_error_t *error)
{
    job_t job = {arguments->values, {.design = pim_designs}, false, 1, DEFAULT_CYCLE_LIMIT};
    pim_outcome_t outcome = PIM_BAD_INPUT;
    if (plan(&job, arguments, error)) {
        outcome =
            (job.native ? run_native : run_timed)(&job, error) ? PIM_SUCCEEDED : PIM_RUN_FAILED;
    }
    pim_build_free(&job.build);
    return outcome;
}

const pim_command_t pim_command_run = {
    "run",
    "FILE.c... [-DNAME=V] [-IDIR] [OPTION...]\n"
    "Compiles an UPMEM kernel with the allocator, and runs it.",
    PIM_COMPILER_FLAGS_TOO,
    {
        [ENGINE] = {"--engine", "timed|native", "default: timed"},
        [DESIGN] = {"--design", "D", "the allocator; default: fast"},
        [TASKLETS] = {"--tasklets", "N", "1 to 24; default: 16"},
        [DPUS] = {"--dpus", "N", "run on N separate DPUs"},
        [STATS] = {"--stats", NULL, "print the engine's counters"},
        [LOAD] = {"--load-mram", "FILE", "start from an MRAM image"},
        [SAVE] = {"--save-mram", "FILE", "save MRAM after a run that succeeds"},
        [SANITIZE] = {"--sanitize", "address|thread", "native: report misuse of blocks, or races"},
        [SEED] = {"--seed", "S", "native: one tasklet at a time, in a repeatable order"},
        [LEAKS] = {"--leaks", NULL, "native: list the blocks still live at the end"},
        [FAIL] = {"--fail-allocation", "N", "native: the Nth allocation gives NULL"},
        [PROFILE] = {"--profile", NULL, "timed: print cycles by function"},
        [CYCLE_LIMIT] = {"--cycle-limit", "N", "timed: stop after N cycles; default: 10^10"},
        [MODEL] = {"--model", "v1A|v1B", "timed: whose limits apply; default: v1A"},
    },
    run};
