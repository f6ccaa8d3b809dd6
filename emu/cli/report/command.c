/* pim-emu report */
#include "bench/input/requests.h"
#include "cli/bench_result.h"
#include "files.h"
#include "inputs.h"
#include "origin.h"
#include "page.h"
#include "platform/process.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_FOLDER "report"

enum {
    OUTPUT,
    ONLY,
    DESIGN,
    GRAPH,
    REQUESTS,
    TRACE,
    DPUS,
    FORMAT,
    COLUMNS,
    TIME_UNIT,
    FIRST,
    LIST,
    COLLECT
};

typedef struct {
    pim_plan_t plan;
    const char *folder;
} report_t;

static char *result_path(const report_t *report, const pim_report_run_t *run)
{
    return pim_format("%s/%s.json", report->folder, run->name);
}

/* A result is saved at once, so that a later failure does not lose it. */
static bool execute(size_t index, void *context, pim_error_t *error)
{
    const report_t *report = context;
    pim_report_run_t *run = &report->plan.runs[index];
    run->outcome = pim_bench_result(run->words.items, &run->result, error);
    if (run->outcome != PIM_SUCCEEDED) {
        pim_add_error(error, " (in bench %s)", run->experiment->name);
        return false;
    }
    char *path = result_path(report, run);
    char *text = cJSON_Print(run->result);
    run->outcome = pim_save_text(path, text, error) ? PIM_SUCCEEDED : PIM_RUN_FAILED;
    cJSON_free(text);
    free(path);
    return run->outcome == PIM_SUCCEEDED;
}

static pim_outcome_t execute_all(report_t *report, pim_error_t *error)
{
    const pim_report_run_t *run = report->plan.runs;
    if (pim_run_tasks("report, runs done", report->plan.count, execute, report, error)) {
        return PIM_SUCCEEDED;
    }
    while (run->outcome == PIM_SUCCEEDED) {
        run++;
    }
    return run->outcome;
}

static bool list(const report_t *report, pim_error_t *error)
{
    const char *program = pim_find_installation();
    pim_words_t lines = {0};
    bool ok = true;
    for (size_t index = 0; ok && index < report->plan.count; index++) {
        char *path = result_path(report, &report->plan.runs[index]);
        pim_words_take(&lines, pim_run_command(&report->plan.runs[index],
                                               program != NULL ? program : "pim-emu", path));
        free(path);
        ok = strchr(lines.items[index], '\n') == NULL ||
             pim_fail(error, "--list cannot put a path with a line break on one line");
    }
    for (size_t index = 0; ok && index < lines.count; index++) {
        puts(lines.items[index]);
    }
    pim_words_free(&lines);
    return ok;
}

static bool is_table(const cJSON *rows)
{
    const cJSON *row = cJSON_GetArrayItem(rows, 0);
    while (cJSON_IsObject(row)) {
        row = row->next;
    }
    return cJSON_IsArray(rows) && row == NULL;
}

static bool parse_result(pim_report_run_t *run, const char *path, const char *text,
                         pim_error_t *error)
{
    const char *end = text;
    run->result = cJSON_ParseWithOpts(text, &end, true);
    if (run->result == NULL) {
        size_t line = 1;
        for (; text != end; text++) {
            line += *text == '\n';
        }
        return pim_fail(error, "%s:%zu: the JSON is damaged or cut short", path, line);
    }
    const char *name = cJSON_GetStringValue(cJSON_GetObjectItem(run->result, "experiment"));
    const cJSON *rows = cJSON_GetObjectItem(run->result, "rows");
    return (name != NULL && strcmp(name, run->experiment->name) == 0 && is_table(rows) &&
            rows->child != NULL && is_table(cJSON_GetObjectItem(run->result, "summary"))) ||
           pim_fail(error, "%s: not a result of bench %s", path, run->experiment->name);
}

static bool load(const report_t *report, pim_report_run_t *run, pim_error_t *error)
{
    char *path = result_path(report, run);
    char *text = pim_load_text(path, error);
    bool ok = text != NULL && parse_result(run, path, text, error);
    if (!ok) {
        char *command = pim_run_command(run, "pim-emu", path);
        pim_add_error(error, "\nGive --collect the options that --list had, or run: %s", command);
        free(command);
    }
    free(text);
    free(path);
    return ok;
}

static bool is_stored(const report_t *report, const pim_report_run_t *run)
{
    pim_path_info_t info;
    char *path = result_path(report, run);
    bool stored = pim_path_info(path, &info);
    free(path);
    return stored;
}

/* Loads each run's stored result. Version 0.2 lacked some experiments, so if it wrote the folder,
 * their runs are dropped instead of reported as missing. */
static bool collect(report_t *report, pim_error_t *error)
{
    pim_plan_t *plan = &report->plan;
    bool has_old_result = false;
    for (pim_report_run_t *run = plan->runs; run != plan->runs + plan->count; run++) {
        if (!run->is_new && !load(report, run, error)) {
            return false;
        }
        has_old_result |= !run->is_new && !pim_origin_is_recorded(run->result);
    }
    for (size_t index = plan->count; index-- != 0;) {
        pim_report_run_t *run = &plan->runs[index];
        if (run->is_new && has_old_result && !is_stored(report, run)) {
            pim_plan_drop(plan, index);
        } else if (run->is_new && !load(report, run, error)) {
            return false;
        }
    }
    return true;
}

static bool has_gnuplot(pim_error_t *error)
{
    pim_words_t command = {0};
    pim_words_split(&command, "", "gnuplot --default-settings -e exit");
    bool ok = pim_spawn(&command, error);
    if (!ok) {
        pim_add_error(error, "; the report needs it for its charts (Debian: gnuplot-nox)");
    }
    pim_words_free(&command);
    return ok;
}

static pim_outcome_t carry_out(report_t *report, bool listing, bool collecting, pim_error_t *error)
{
    const pim_plan_t *plan = &report->plan;
    if (collecting && !collect(report, error)) {
        return PIM_BAD_INPUT;
    }
    if (!collecting && !(pim_inputs_check(plan, error) && pim_make_folder(report->folder, error) &&
                         pim_inputs_generate(plan, error))) {
        return PIM_BAD_INPUT;
    }
    if (listing) {
        return list(report, error) ? PIM_SUCCEEDED : PIM_BAD_INPUT;
    }
    if (!has_gnuplot(error)) {
        return PIM_RUN_FAILED;
    }
    pim_outcome_t outcome = collecting ? PIM_SUCCEEDED : execute_all(report, error);
    if (outcome != PIM_SUCCEEDED) {
        return outcome;
    }
    if (!pim_page_write(plan, report->folder, error)) {
        return PIM_RUN_FAILED;
    }
    printf("%s/" PIM_PAGE_NAME "\n", report->folder);
    return PIM_SUCCEEDED;
}

static pim_outcome_t run_report(const pim_arguments_t *arguments, pim_error_t *error)
{
    const char *const *values = arguments->values;
    if (arguments->operands.count != 0) {
        pim_set_error(error, "report takes files only after --graph, --requests and --trace");
        return PIM_BAD_INPUT;
    }
    if (values[LIST] != NULL && values[COLLECT] != NULL) {
        pim_set_error(error, "--list comes before the runs and --collect after them; give one");
        return PIM_BAD_INPUT;
    }
    uint64_t first = 0;
    if (!pim_parse_number("--first", values[FIRST], 1, PIM_MAX_PROMPTS, &first, error)) {
        return PIM_BAD_INPUT;
    }
    report_t report = {.folder = values[OUTPUT] != NULL ? values[OUTPUT] : DEFAULT_FOLDER};
    pim_choices_t choices = {.folder = report.folder,
                             .only = values[ONLY],
                             .designs = values[DESIGN],
                             .dpus = values[DPUS],
                             .graphs = values[GRAPH],
                             .requests = values[REQUESTS],
                             .traces = values[TRACE],
                             .reading = {.format = values[FORMAT],
                                         .columns = values[COLUMNS],
                                         .time_unit = values[TIME_UNIT],
                                         .first = (uint32_t)first}};
    pim_outcome_t outcome = PIM_BAD_INPUT;
    if (pim_plan_make(&choices, &report.plan, error)) {
        outcome = carry_out(&report, values[LIST] != NULL, values[COLLECT] != NULL, error);
    }
    pim_plan_free(&report.plan);
    return outcome;
}

const pim_command_t pim_command_report = {
    "report",
    "[OPTION...]\n"
    "Runs every experiment, and writes one HTML page with charts and the paper's figures.",
    PIM_OPTIONS_ONLY,
    {
        [OUTPUT] = {"-o", "DIR", "for the page and the JSON; default: " DEFAULT_FOLDER},
        [ONLY] = {"--only", "E[,E...]", "these experiments; default: all"},
        [DESIGN] = {"--design", "D[,D...]", "for the experiments that compare designs"},
        [GRAPH] = {"--graph", "PATH", "a graph, or a folder of them; default: generated"},
        [REQUESTS] = {"--requests", "PATH", "likewise, for attention"},
        [TRACE] = {"--trace", "PATH", "likewise, malloc traces"},
        [DPUS] = {"--dpus", "N[,N...]", "a run of each graph on each of these"},
        [FORMAT] = {"--format", "F", "as for bench: of the graphs, the traces or the dates"},
        [COLUMNS] = {"--columns", "A,B[,C]",
                     "likewise: two of the graphs, or three of the requests"},
        [TIME_UNIT] = {"--time-unit", "UNIT", "likewise, of the requests"},
        [FIRST] = {"--first", "N", "likewise, of the requests and the traces"},
        [LIST] = {"--list", NULL, "print the runs, one command a line, instead"},
        [COLLECT] = {"--collect", NULL, "build the page from the JSON of those runs"},
    },
    run_report};
