#include "plan.h"

#include "bench/input/dates.h"
#include "bench/input/trace.h"
#include "cli/bench_result.h"
#include "device/transfer.h"
#include "origin.h"
#include "platform/paths.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

typedef struct {
    const char *experiment;
    const char *heading;
    const char *options; /* for bench; may be NULL */
    pim_input_t input;
    bool any_design; /* --design applies to it */
    bool is_new;     /* version 0.2 had no such experiment */
} recipe_t;

/* In the order of the page. The name of a result's file is made from the experiment and its
 * options, so changing those would hide the results that users have stored. */
static const recipe_t recipes[] = {
    {"sizes", "What a malloc and its free cost at each size", .any_design = true, .is_new = true},
    {"micro", "What one call costs at the paper's three sizes", .any_design = true},
    {"graph", "How quickly a graph takes in new edges", .input = PIM_GRAPHS, .any_design = true},
    {"attention", "How many tokens a language model serves", .input = PIM_REQUESTS,
     .any_design = true},
    {"fragmentation", "How much more memory a heap holds than was requested", .input = PIM_GRAPHS,
     .any_design = true},
    {"design-space", "Whether the host or the DPU should allocate", .input = PIM_NO_INPUT},
    {"heap-size", "How the strawman slows down in a larger heap", .input = PIM_NO_INPUT},
    {"contention", "What waiting for one lock costs", .input = PIM_NO_INPUT},
    {"buddy-cache", "What a larger cache of metadata gains", .input = PIM_NO_INPUT},
    {"trace", "The cycles and the memory that a trace needs", .input = PIM_TRACES,
     .any_design = true},
    {"suggest", "Which size classes and slabs waste least on a trace", .input = PIM_TRACES,
     .is_new = true},
    {"churn", "What calls cost in a heap that is in use", "--tasklets 16", .any_design = true},
};

#define RECIPES (sizeof recipes / sizeof recipes[0])

/* Gives the prefix that keeps a path which starts with a dash from being taken for an option. */
static const char *guard_of(const char *path)
{
    return *path == '-' ? "./" : "";
}

static bool list_files(const char *path, pim_words_t *files, pim_error_t *error)
{
    pim_words_t names = {0};
    if (!pim_list_folder(path, &names)) {
        pim_words_add(files, "%s%s", guard_of(path), path);
        return true;
    }
    for (size_t index = 0; index < names.count; index++) {
        pim_path_info_t info;
        char *file = pim_format("%s%s%s%s", guard_of(path), path,
                                path[strlen(path) - 1] == '/' ? "" : "/", names.items[index]);
        if (*names.items[index] != '.' && !(pim_path_info(file, &info) && info.is_folder)) {
            pim_words_add(files, "%s", file);
        }
        free(file);
    }
    pim_words_free(&names);
    return files->count != 0 || pim_fail(error, "%s: the folder has no files", path);
}

/* The experiment's name, and a checksum of the run's other words if it has any. */
static char *name_of(const pim_words_t *words)
{
    uLong sum = 0;
    for (size_t index = 0; index < words->count; index++) {
        sum = crc32(sum, (const Bytef *)words->items[index], (uInt)strlen(words->items[index]) + 1);
    }
    return words->count == 1 ? pim_format("%s", words->items[0])
                             : pim_format("%s-%08lx", words->items[0], sum);
}

static void add_option(pim_words_t *words, const char *option, const char *value)
{
    if (value != NULL) {
        pim_words_add(words, "%s", option);
        pim_words_add(words, "%s", value);
    }
}

/* The options that are about one kind of input. The name of a --format tells which kind it is for,
 * and --columns has two names for graphs and three for requests. */
static pim_reading_t reading_of(pim_input_t input, const pim_reading_t *all)
{
    pim_input_t format_is_for = PIM_GRAPHS;
    if (all->format != NULL && pim_is_trace_format(all->format)) {
        format_is_for = PIM_TRACES;
    } else if (all->format != NULL && pim_is_date_format(all->format)) {
        format_is_for = PIM_REQUESTS;
    }
    bool three_columns =
        all->columns != NULL && strchr(all->columns, ',') != strrchr(all->columns, ',');
    pim_input_t columns_are_for = three_columns ? PIM_REQUESTS : PIM_GRAPHS;
    return (pim_reading_t){.format = input == format_is_for ? all->format : NULL,
                           .columns = input == columns_are_for ? all->columns : NULL,
                           .time_unit = input == PIM_REQUESTS ? all->time_unit : NULL,
                           .first = input != PIM_GRAPHS ? all->first : 0};
}

static void add_reading(pim_words_t *words, const pim_reading_t *reading)
{
    add_option(words, "--format", reading->format);
    add_option(words, "--columns", reading->columns);
    add_option(words, "--time-unit", reading->time_unit);
    if (reading->first != 0) {
        pim_words_add(words, "--first=%u", reading->first);
    }
}

static void add_run(pim_plan_t *plan, const recipe_t *recipe, const pim_choices_t *choices,
                    const char *file, const char *dpus)
{
    pim_report_run_t run = {.experiment = pim_experiment_named(recipe->experiment),
                            .heading = recipe->heading,
                            .input = recipe->input,
                            .is_new = recipe->is_new};
    pim_words_add(&run.words, "%s", recipe->experiment);
    if (file != NULL) {
        pim_words_add(&run.words, "%s", file);
        run.file = file != plan->generated_trace ? run.words.items[1] : NULL;
    }
    if (run.file != NULL) {
        run.reading = reading_of(run.input, &choices->reading);
        add_reading(&run.words, &run.reading);
    }
    if (recipe->options != NULL) {
        pim_words_split(&run.words, "", recipe->options);
    }
    add_option(&run.words, "--design", recipe->any_design ? choices->designs : NULL);
    add_option(&run.words, "--dpus", dpus);
    run.name = name_of(&run.words);
    plan->runs = pim_regrow(plan->runs, plan->count + 1, sizeof run);
    plan->runs[plan->count++] = run;
}

/* Adds a run for each input file, and for a graph one for each number of DPUs too. */
static bool add_runs(pim_plan_t *plan, const recipe_t *recipe, const pim_choices_t *choices,
                     pim_error_t *error)
{
    const char *const paths[] = {NULL, choices->graphs, choices->requests, choices->traces};
    const char *path = paths[recipe->input];
    const char *fallback = NULL;
    if (recipe->input == PIM_TRACES && path == NULL) {
        free(plan->generated_trace);
        fallback = plan->generated_trace =
            pim_format("%s%s/generated.trace", guard_of(choices->folder), choices->folder);
    }
    pim_words_t files = {0};
    pim_words_t dpus = pim_words_between_commas(recipe->input == PIM_GRAPHS ? choices->dpus : NULL);
    bool ok = path == NULL || list_files(path, &files, error);
    size_t file_runs = files.count != 0 ? files.count : 1;
    size_t dpu_runs = dpus.count != 0 ? dpus.count : 1;
    for (size_t file = 0; ok && file < file_runs; file++) {
        for (size_t count = 0; count < dpu_runs; count++) {
            add_run(plan, recipe, choices, files.count != 0 ? files.items[file] : fallback,
                    dpus.count != 0 ? dpus.items[count] : NULL);
        }
    }
    pim_words_free(&files);
    pim_words_free(&dpus);
    return ok;
}

static bool check_dpus(const char *list, pim_error_t *error)
{
    pim_words_t counts = pim_words_between_commas(list);
    bool given[PIM_MAX_DPUS + 1] = {false};
    bool ok = true;
    for (size_t index = 0; ok && index < counts.count; index++) {
        uint64_t count = 0;
        ok = pim_parse_number("--dpus", counts.items[index], 1, PIM_MAX_DPUS, &count, error) &&
             (!given[count] || pim_fail(error, "--dpus has %s twice", counts.items[index]));
        if (ok) {
            given[count] = true;
        }
    }
    pim_words_free(&counts);
    return ok;
}

static bool choose_one(const char *name, bool chosen[RECIPES], pim_error_t *error)
{
    for (size_t recipe = 0; recipe < RECIPES; recipe++) {
        if (strcmp(recipes[recipe].experiment, name) == 0) {
            chosen[recipe] = true;
            return true;
        }
    }
    pim_set_error(error, "--only has no experiment '%s'; choose from:", name);
    for (size_t recipe = 0; recipe < RECIPES; recipe++) {
        pim_add_error(error, " %s", recipes[recipe].experiment);
    }
    return false;
}

static bool choose(const char *only, bool chosen[RECIPES], pim_error_t *error)
{
    pim_words_t names = pim_words_between_commas(only);
    bool ok = true;
    for (size_t index = 0; ok && index < names.count; index++) {
        ok = choose_one(names.items[index], chosen, error);
    }
    pim_words_free(&names);
    return ok;
}

bool pim_plan_make(const pim_choices_t *choices, pim_plan_t *plan, pim_error_t *error)
{
    const pim_design_t *designs[PIM_MAX_DESIGNS + 1] = {0};
    bool chosen[RECIPES] = {false};
    *plan = (pim_plan_t){0};
    bool ok = choose(choices->only, chosen, error) && check_dpus(choices->dpus, error) &&
              pim_parse_designs(choices->designs, designs, error);
    for (size_t index = 0; ok && index < RECIPES; index++) {
        if (choices->only == NULL || chosen[index]) {
            ok = add_runs(plan, &recipes[index], choices, error);
        }
    }
    return ok;
}

static void free_run(pim_report_run_t *run)
{
    pim_words_free(&run->words);
    free(run->name);
    cJSON_Delete(run->result);
}

void pim_plan_drop(pim_plan_t *plan, size_t index)
{
    free_run(&plan->runs[index]);
    plan->count--;
    memmove(&plan->runs[index], &plan->runs[index + 1], (plan->count - index) * sizeof *plan->runs);
}

void pim_plan_free(pim_plan_t *plan)
{
    for (size_t index = 0; index < plan->count; index++) {
        free_run(&plan->runs[index]);
    }
    free(plan->runs);
    free(plan->generated_trace);
}

static void append_word(char **line, const char *before, const char *word)
{
    char *quoted = pim_shell_word(word);
    pim_text_add(line, "%s%s", before, quoted);
    free(quoted);
}

char *pim_run_command(const pim_report_run_t *run, const char *program, const char *output)
{
    char *line = pim_shell_word(program);
    pim_text_add(&line, " bench");
    for (size_t index = 0; index < run->words.count; index++) {
        append_word(&line, " ", run->words.items[index]);
    }
    if (pim_origin_is_upmem(run->result)) {
        pim_text_add(&line, " --toolchain upmem");
    }
    if (output != NULL) {
        append_word(&line, " --json >", output);
    }
    return line;
}
