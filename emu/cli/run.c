/* pim-emu run and pim-emu debug: from their arguments to a pim_run_t. */
#include "run.h"

#include "cli.h"
#include "device/transfer.h"
#include "platform/paths.h"
#include "toolchain/text.h"
#include "toolchain/upmem.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define DEFAULT_TASKLETS 16u
#define DEFAULT_CYCLE_LIMIT 10000000000u /* 29 s of a DPU */
#define TASKLETS_FLAG "-DNR_TASKLETS="
#define ELF_MAGIC "\177ELF"

enum {
    ENGINE,
    DESIGN,
    TASKLETS,
    DPUS,
    OUTPUT,
    STATS,
    LOAD,
    SAVE,
    RECORD,
    CHECK,
    SUPPRESS,
    PROFILE,
    CYCLE_LIMIT,
    MODEL,
    SANITIZE, /* `debug` has none from here on */
    SEED,
    LEAKS,
    FAIL,
    OPTIONS
};

/* Sets of options, with a bit for each. */
enum {
    NATIVE_ONLY = 1 << SANITIZE | 1 << SEED | 1 << LEAKS | 1 << FAIL,
    TIMED_ONLY = 1 << CHECK | 1 << SUPPRESS | 1 << PROFILE | 1 << CYCLE_LIMIT | 1 << MODEL,
    SOURCES_ONLY = NATIVE_ONLY | 1 << DESIGN | 1 << TASKLETS | 1 << OUTPUT | 1 << MODEL,
    ONE_DPU_ONLY = 1 << SAVE | 1 << RECORD
};

extern const pim_command_t pim_command_run;

static bool is(const char *value, const char *text)
{
    return value != NULL && strcmp(value, text) == 0;
}

/* The name of an option of the set that was given, or NULL. */
static const char *given_of(const pim_arguments_t *arguments, int set)
{
    for (int option = 0; option < OPTIONS; option++) {
        if ((set >> option & 1) != 0 && arguments->values[option] != NULL) {
            return pim_command_run.options[option].name;
        }
    }
    return NULL;
}

static bool parse_choices(pim_run_t *run, const char *const *values, pim_error_t *error)
{
    run->build.v1b = is(values[MODEL], "v1B");
    run->build.sanitizer = values[SANITIZE];
    return pim_check_choice("--engine", values[ENGINE], "timed", "native", error) &&
           pim_check_choice("--sanitize", values[SANITIZE], "address", "thread", error) &&
           pim_check_choice("--model", values[MODEL], "v1A", "v1B", error) &&
           pim_parse_design(values[DESIGN], &run->build.design, error);
}

static bool parse_numbers(pim_run_t *run, const char *const *values, pim_error_t *error)
{
    return pim_parse_number("--dpus", values[DPUS], 1, PIM_MAX_DPUS, &run->dpus, error) &&
           pim_parse_number("--seed", values[SEED], 0, UINT64_MAX, &run->native.seed, error) &&
           pim_parse_number("--fail-allocation", values[FAIL], 1, UINT32_MAX,
                            &run->native.failing_allocation, error) &&
           pim_parse_number("--cycle-limit", values[CYCLE_LIMIT], 1, UINT64_MAX,
                            &run->timed.cycle_limit, error);
}

/* -DNR_TASKLETS=N says the same as --tasklets N. The other flags go to the compiler. */
static bool parse_compiler_flags(pim_build_t *build, const pim_arguments_t *arguments,
                                 pim_error_t *error)
{
    const char *text = arguments->values[TASKLETS];
    for (size_t index = 0; index < arguments->compiler_flags.count; index++) {
        const char *flag = arguments->compiler_flags.items[index];
        if (strncmp(flag, TASKLETS_FLAG, strlen(TASKLETS_FLAG)) != 0) {
            pim_words_add(&build->flags, "%s", flag);
        } else if (text == NULL || is(text, flag + strlen(TASKLETS_FLAG))) {
            text = flag + strlen(TASKLETS_FLAG);
        } else {
            return pim_fail(error, "%s contradicts --tasklets %s", flag, text);
        }
    }
    uint64_t tasklets = DEFAULT_TASKLETS;
    const pim_model_t *model = build->v1b ? &pim_model_v1b : &pim_model_v1a;
    if (!pim_parse_number("--tasklets", text, 1, model->tasklets, &tasklets, error)) {
        return false;
    }
    build->tasklets = (uint32_t)tasklets;
    return true;
}

/* An option that only the native engine has selects it. */
static bool choose_engine(pim_run_t *run, const pim_arguments_t *arguments, pim_error_t *error)
{
    const char *engine = arguments->values[ENGINE];
    bool needs_native = given_of(arguments, NATIVE_ONLY) != NULL;
    if (needs_native && is(engine, "timed")) {
        return pim_fail(error,
                        "--sanitize, --seed, --leaks and --fail-allocation need the native engine");
    }
    run->on_native_engine = needs_native || is(engine, "native");
    if (run->on_native_engine && given_of(arguments, TIMED_ONLY) != NULL) {
        return pim_fail(error,
                        "--check, --profile, --cycle-limit and --model need the timed engine");
    }
    if (run->on_native_engine && is(arguments->common[PIM_OPTION_TOOLCHAIN], "upmem")) {
        return pim_fail(error, "--toolchain upmem needs the timed engine");
    }
    return true;
}

static bool check_readable(const char *path, pim_path_info_t *info, pim_error_t *error)
{
    if (!pim_path_info(path, info) || !pim_can_read(path)) {
        return pim_fail(error, "%s: %s", path, strerror(errno));
    }
    return !info->is_folder || pim_fail(error, "%s: %s", path, strerror(EISDIR));
}

static bool check_image(const char *path, pim_error_t *error)
{
    pim_path_info_t info;
    if (!check_readable(path, &info, error)) {
        return false;
    }
    return info.bytes <= PIM_BANK_BYTES || pim_fail(error, "%s: larger than a DPU's MRAM", path);
}

static bool is_elf_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return false;
    }
    char start[sizeof ELF_MAGIC] = "";
    (void)fread(start, 1, sizeof start - 1, file);
    (void)fclose(file);
    return strcmp(start, ELF_MAGIC) == 0;
}

static bool overwrites(const char *output, const char *input)
{
    return output != NULL && input != NULL && pim_same_file(output, input);
}

/* Takes an operand as a source file, or as the linked program if it is an ELF file. */
static bool add_operand(pim_run_t *run, const char *path, pim_error_t *error)
{
    pim_path_info_t info;
    if (!check_readable(path, &info, error)) {
        return false;
    }
    if (overwrites(run->build.output, path) || overwrites(run->record, path) ||
        overwrites(run->save_image, path)) {
        return pim_fail(error, "%s is an input, and would be overwritten", path);
    }
    const char *ending = strrchr(path, '.');
    if (is(ending, ".h")) {
        return pim_fail(error, "%s is a header: list only the C files that include it", path);
    }
    if (info.is_regular && is_elf_file(path)) {
        run->program = path;
    } else {
        pim_words_add(&run->build.sources, "%s", path);
    }
    return true;
}

static bool check_linked_program(const pim_run_t *run, const pim_arguments_t *arguments,
                                 pim_error_t *error)
{
    const char *option = given_of(arguments, SOURCES_ONLY);
    if (arguments->operands.count != 1) {
        return pim_fail(error, "%s is already compiled, so it must be the only file", run->program);
    }
    if (option == NULL && arguments->compiler_flags.count != 0) {
        option = arguments->compiler_flags.items[0];
    }
    if (option == NULL && run->on_native_engine) {
        option = "--engine native";
    }
    if (option != NULL) {
        return pim_fail(error, "%s is already compiled, and %s needs C files", run->program,
                        option);
    }
    /* A file that no DPU can load is bad input, and not a run that failed. */
    pim_error_t cause;
    pim_program_t *program = pim_program_open(run->program, &cause);
    bool loads = program != NULL;
    pim_program_close(program);
    return loads || pim_fail(error, "%s: %s", run->program, cause.text);
}

static bool parse_files(pim_run_t *run, const pim_arguments_t *arguments, pim_error_t *error)
{
    const char *needs_one_dpu = given_of(arguments, ONE_DPU_ONLY);
    if (arguments->operands.count == 0) {
        return pim_fail(error, "run needs a C file, or a linked program");
    }
    if (needs_one_dpu != NULL && run->dpus != 1) {
        return pim_fail(error, "%s needs one DPU", needs_one_dpu);
    }
    if (run->load_image != NULL && !check_image(run->load_image, error)) {
        return false;
    }
    if (overwrites(run->build.output, run->load_image) ||
        overwrites(run->record, run->load_image)) {
        return pim_fail(error, "%s is an input, and would be overwritten", run->load_image);
    }
    for (size_t index = 0; index < arguments->operands.count; index++) {
        if (!add_operand(run, arguments->operands.items[index], error)) {
            return false;
        }
    }
    return run->program == NULL || check_linked_program(run, arguments, error);
}

/* The checker and a recording watch the heap's calls, so pim_new must not be inline. The checker
 * also needs the sizes of local variables. */
static bool prepare_watching(pim_run_t *run, const char *const *values, pim_error_t *error)
{
    if (values[CHECK] != NULL || (run->record != NULL && !run->on_native_engine)) {
        pim_words_add(&run->build.flags, "-DPIM_CHECK");
    }
    if (values[CHECK] == NULL) {
        return values[SUPPRESS] == NULL || pim_fail(error, "--suppress needs --check");
    }
    pim_words_add(&run->build.flags, "-g");
    run->timed.checker = pim_checker_open(values[SUPPRESS], error);
    return run->timed.checker != NULL;
}

static bool parse_run(pim_run_t *run, const pim_arguments_t *arguments, pim_error_t *error)
{
    const char *const *values = arguments->values;
    *run = (pim_run_t){
        .build = {.design = pim_designs, .output = values[OUTPUT]},
        .load_image = values[LOAD],
        .save_image = values[SAVE],
        .record = values[RECORD],
        .dpus = 1,
        .stats = values[STATS] != NULL,
        .timed = {.profile = values[PROFILE] != NULL, .cycle_limit = DEFAULT_CYCLE_LIMIT},
        .native = {.seeded = values[SEED] != NULL, .leaks = values[LEAKS] != NULL},
    };
    if (!parse_choices(run, values, error) || !parse_numbers(run, values, error)) {
        return false;
    }
    if (!parse_compiler_flags(&run->build, arguments, error)) {
        return false;
    }
    return choose_engine(run, arguments, error) && parse_files(run, arguments, error) &&
           prepare_watching(run, values, error);
}

static bool is_for_standin(const pim_run_t *run, pim_error_t *error)
{
    if (run->on_native_engine) {
        return pim_fail(error, "debug uses the timed engine. For the native one, give gdb the "
                               "program that `run --engine native -o FILE` keeps");
    }
    if (run->program == NULL) {
        return !pim_upmem_chosen() ||
               pim_fail(error, "debug needs --toolchain standin, since gdb does not know a real "
                               "DPU's instruction set");
    }
    pim_program_t *program = pim_program_open(run->program, error);
    bool ok = program != NULL && pim_can_debug(program, error);
    pim_program_close(program);
    return ok;
}

static bool prepare_debugging(pim_run_t *run, const pim_arguments_t *arguments, pim_error_t *error)
{
    if (!is_for_standin(run, error)) {
        return false;
    }
    run->timed.debugger = pim_debugger_open(PIM_DEBUG_KERNEL, &arguments->passed_on, error);
    if (run->timed.debugger == NULL) {
        return false;
    }
    pim_words_add(&run->build.flags, "-g");
    if (run->program == NULL && pim_last_among(&run->build.flags, "-O*") == NULL) {
        pim_words_add(&run->build.flags, "-O0");
        (void)fprintf(stderr, "pim-emu: compiling with -O0, which keeps every variable. Give -O2 "
                              "for the size, stack and cycles that `run` has.\n");
    }
    return true;
}

/* Carries out the run if it `is_valid`, and frees it in any case. */
static pim_outcome_t carry_out(pim_run_t *run, bool is_valid, pim_error_t *error)
{
    pim_outcome_t outcome = PIM_BAD_INPUT;
    if (is_valid) {
        bool ok = run->on_native_engine ? pim_run_native(run, error) : pim_run_timed(run, error);
        outcome = ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
    }
    if (run->timed.debugger != NULL) {
        pim_debugger_close(run->timed.debugger);
    }
    if (run->timed.checker != NULL) {
        pim_checker_close(run->timed.checker);
    }
    pim_build_free(&run->build);
    return outcome;
}

static pim_outcome_t run_command(const pim_arguments_t *arguments, pim_error_t *error)
{
    pim_run_t run;
    bool is_valid = parse_run(&run, arguments, error);
    return carry_out(&run, is_valid, error);
}

static pim_outcome_t debug_command(const pim_arguments_t *arguments, pim_error_t *error)
{
    pim_run_t run;
    bool is_valid = parse_run(&run, arguments, error) && prepare_debugging(&run, arguments, error);
    return carry_out(&run, is_valid, error);
}

/* clang-format off */
#define TIMED_OPTIONS \
    [ENGINE] = {"--engine", "timed|native", "default: timed"}, \
    [DESIGN] = {"--design", "D", "the allocator; default: fast"}, \
    [TASKLETS] = {"--tasklets", "N", "1 to 24; default: 16"}, \
    [DPUS] = {"--dpus", "N", "run on N separate DPUs"}, \
    [OUTPUT] = {"-o", "FILE", "keep the program, for gdb (native) or a host (timed)"}, \
    [STATS] = {"--stats", NULL, "print the engine's counters"}, \
    [LOAD] = {"--load-mram", "FILE", "start from an MRAM image"}, \
    [SAVE] = {"--save-mram", "FILE", "save MRAM after a run that succeeds"}, \
    [RECORD] = {"--record", "FILE", "write the allocations as a trace, for bench trace"}, \
    [CHECK] = {"--check", NULL, \
               "timed: report misused blocks, overruns, unwritten memory and races"}, \
    [SUPPRESS] = {"--suppress", "FILE", "timed: what --check is not to report"}, \
    [PROFILE] = {"--profile", NULL, "timed: print cycles by function, line and mutex"}, \
    [CYCLE_LIMIT] = {"--cycle-limit", "N", "timed: stop after N cycles; default: 10^10"}, \
    [MODEL] = {"--model", "v1A|v1B", "timed: whose limits apply; default: v1A"}
/* clang-format on */

const pim_command_t pim_command_run = {
    "run",
    "FILE.c... | PROGRAM [-DNAME=VALUE] [-IDIR] [-OLEVEL] [-WWARNING] [OPTION...]\n"
    "Runs a kernel on an emulated DPU.\n"
    "C files are compiled with the allocator. A PROGRAM is already linked, for the stand-in or\n"
    "for a real DPU. The timed engine counts cycles; the native engine runs the kernel as a host\n"
    "program, to find its mistakes. An option marked 'native' selects that engine.",
    PIM_COMPILER_FLAGS_TOO,
    {
        TIMED_OPTIONS,
        [SANITIZE] = {"--sanitize", "address|thread", "native: report misuse of blocks, or races"},
        [SEED] = {"--seed", "S", "native: one tasklet at a time, in a repeatable order"},
        [LEAKS] = {"--leaks", NULL, "native: list the blocks still live at the end"},
        [FAIL] = {"--fail-allocation", "N", "native: the Nth allocation gives NULL"},
    },
    run_command};

const pim_command_t pim_command_debug = {
    "debug",
    "FILE.c... | PROGRAM [OPTION...] [-- GDB-ARGUMENT...]\n"
    "Runs a kernel under gdb, with the tasklets as threads.\n"
    "It takes the files, compiler flags and options of `run` on the timed engine, but compiles "
    "with\n"
    "-O0 unless given a level. A fault stops in gdb, and so does a report of --check. For a "
    "script:\n"
    "  pim-emu debug kernel.c -- -batch -ex 'break main if $tasklet == 2' -ex continue -ex bt\n"
    "It needs gdb-multiarch, and cannot debug a real DPU's executable. PIM_DEBUG_DPU=N does the "
    "same\n"
    "for DPU N of a host program. For the native engine, give gdb the program that `run -o` keeps.",
    PIM_PASSES_ON_TOO,
    {TIMED_OPTIONS},
    debug_command};
