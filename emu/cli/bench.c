/* pim-emu bench */
#include "allocators.h"
#include "bench/input/requests.h"
#include "bench/kernels/attention.h"
#include "bench_result.h"
#include "device/transfer.h"
#include "report/origin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_SEED 1u

extern const pim_command_t pim_command_bench;

enum {
    DESIGN,
    TASKLETS,
    JSON,
    DPUS,
    SEED,
    LAYOUT,
    SAMPLE,
    CONTEXT,
    FORMAT,
    COLUMNS,
    TIME_UNIT,
    FIRST,
    OPTIONS
};

#define TAKES(option) (1u << (option))
#define SLAB_TOO TAKES(OPTIONS) /* not an option: --design may also name slab */
#define GRAPH_FILE (TAKES(FORMAT) | TAKES(COLUMNS))
#define REQUEST_FILE (TAKES(FORMAT) | TAKES(COLUMNS) | TAKES(TIME_UNIT) | TAKES(FIRST))
#define TRACE_FILE (TAKES(FORMAT) | TAKES(FIRST))

typedef struct {
    const pim_experiment_t *experiment;
    unsigned
        options; /* which of the options from DPUS on it takes; with SEED, its file is optional */
} entry_t;

static const entry_t entries[] = {
    {&pim_bench_micro, 0},
    {&pim_bench_trace, TRACE_FILE},
    {&pim_bench_suggest, TRACE_FILE},
    {&pim_bench_sizes, SLAB_TOO | TAKES(SEED)},
    {&pim_bench_churn, 0},
    {&pim_bench_heap_size, 0},
    {&pim_bench_contention, 0},
    {&pim_bench_buddy_cache, 0},
    {&pim_bench_graph,
     SLAB_TOO | GRAPH_FILE | TAKES(DPUS) | TAKES(SEED) | TAKES(LAYOUT) | TAKES(SAMPLE)},
    {&pim_bench_attention, SLAB_TOO | REQUEST_FILE | TAKES(DPUS) | TAKES(SEED) | TAKES(CONTEXT)},
    {&pim_bench_fragmentation, GRAPH_FILE | TAKES(DPUS) | TAKES(SEED)},
    {&pim_bench_design_space, TAKES(DPUS)},
    {NULL, 0},
};

static const entry_t *entry_named(const char *name)
{
    const entry_t *entry = entries;
    while (entry->experiment != NULL && strcmp(entry->experiment->name, name) != 0) {
        entry++;
    }
    return entry;
}

const pim_experiment_t *pim_experiment_named(const char *name)
{
    return entry_named(name)->experiment;
}

static bool check_call(const entry_t *entry, const pim_arguments_t *arguments, pim_error_t *error)
{
    const pim_experiment_t *experiment = entry->experiment;
    if (experiment == NULL) {
        pim_set_error(error, "bench needs one of these experiments:");
        for (entry = entries; entry->experiment != NULL; entry++) {
            pim_add_error(error, " %s", entry->experiment->name);
        }
        return false;
    }
    size_t files = arguments->operands.count - 1;
    bool optional = (entry->options & TAKES(SEED)) != 0;
    if (files != (experiment->takes_file ? 1u : 0u) && !(optional && files == 0)) {
        return pim_fail(error, "bench %s takes %s%s file", experiment->name,
                        optional ? "at most " : "", experiment->takes_file ? "one" : "no");
    }
    for (unsigned option = DPUS; option < OPTIONS; option++) {
        const char *name = pim_command_bench.options[option].name;
        if (arguments->values[option] != NULL && (entry->options & TAKES(option)) == 0) {
            return pim_fail(error, "bench %s does not take %s", experiment->name, name);
        }
        if (arguments->values[option] != NULL && option >= FORMAT && files == 0) {
            return pim_fail(error, "%s is about a file, and none is given", name);
        }
    }
    return true;
}

static bool parse_count(const pim_arguments_t *arguments, size_t option, uint32_t most,
                        uint32_t *count, pim_error_t *error)
{
    uint64_t value = 0;
    bool ok = pim_parse_number(pim_command_bench.options[option].name, arguments->values[option], 1,
                               most, &value, error);
    *count = (uint32_t)value;
    return ok;
}

static bool parse_designs(const entry_t *entry, const char *given, pim_request_t *request,
                          pim_error_t *error)
{
    const char *list = given != NULL ? given : entry->experiment->designs;
    return (entry->options & SLAB_TOO) != 0
               ? pim_parse_allocators(list, request->designs, &request->slab, error)
               : pim_parse_designs(list, request->designs, error);
}

static bool parse_request(const entry_t *entry, const pim_arguments_t *arguments,
                          pim_request_t *request, pim_error_t *error)
{
    const char *const *values = arguments->values;
    *request = (pim_request_t){.file = arguments->operands.items[1],
                               .layout = values[LAYOUT],
                               .seed = DEFAULT_SEED,
                               .reading = {values[FORMAT], values[COLUMNS], values[TIME_UNIT], 0}};
    return parse_designs(entry, values[DESIGN], request, error) &&
           parse_count(arguments, TASKLETS, PIM_TIMED_TASKLETS, &request->tasklets, error) &&
           parse_count(arguments, DPUS, PIM_MAX_DPUS, &request->dpus, error) &&
           parse_count(arguments, SAMPLE, PIM_MAX_DPUS, &request->sample, error) &&
           parse_count(arguments, CONTEXT, ATTENTION_CONTEXT, &request->context, error) &&
           parse_count(arguments, FIRST, PIM_MAX_PROMPTS, &request->reading.first, error) &&
           pim_parse_number("--seed", values[SEED], 0, UINT64_MAX, &request->seed, error);
}

static pim_outcome_t measure(const pim_arguments_t *arguments, cJSON *result, pim_error_t *error)
{
    const entry_t *entry =
        entry_named(arguments->operands.count != 0 ? arguments->operands.items[0] : "");
    const pim_experiment_t *experiment = entry->experiment;
    pim_request_t request;
    if (!check_call(entry, arguments, error) || !parse_request(entry, arguments, &request, error)) {
        return PIM_BAD_INPUT;
    }
    cJSON_AddStringToObject(result, "experiment", experiment->name);
    pim_origin_add(result);
    cJSON *rows = cJSON_AddArrayToObject(result, "rows");
    cJSON *summary = cJSON_AddArrayToObject(result, "summary");
    request.notes = cJSON_AddArrayToObject(result, "notes");
    pim_outcome_t outcome = experiment->run(&request, rows, error);
    if (outcome == PIM_SUCCEEDED && experiment->summarise != NULL) {
        experiment->summarise(rows, summary);
    }
    return outcome;
}

pim_outcome_t pim_bench_result(char **words, cJSON **result, pim_error_t *error)
{
    pim_arguments_t arguments = {0};
    *result = cJSON_CreateObject();
    pim_outcome_t outcome = pim_parse_arguments(&pim_command_bench, words, &arguments, error)
                                ? measure(&arguments, *result, error)
                                : PIM_BAD_INPUT;
    pim_words_free(&arguments.operands);
    return outcome;
}

/* Prints the JSON keys of the summary's columns, which are hard to guess from their headings. */
static void print_keys(const cJSON *row)
{
    char *text = pim_format("With --json, the last table's columns are");
    for (const cJSON *cell = row->child; pim_is_column(cell); cell = cell->next) {
        pim_text_add(&text, " %s%s", cell->string, pim_is_column(cell->next) ? "," : ".");
    }
    pim_print_paragraph(text);
    free(text);
}

static void print_tables(const pim_experiment_t *experiment, const cJSON *result)
{
    const cJSON *summary = cJSON_GetObjectItem(result, "summary");
    const cJSON *notes = cJSON_GetObjectItem(result, "notes");
    char *title = pim_format("%s: %s", experiment->name, experiment->caption);
    pim_print_paragraph(title);
    free(title);
    putchar('\n');
    pim_print_rows(cJSON_GetObjectItem(result, "rows"));
    if (summary->child != NULL) {
        putchar('\n');
        pim_print_rows(summary);
    }
    if (summary->child != NULL || notes->child != NULL) {
        putchar('\n');
    }
    for (const cJSON *note = notes->child; note != NULL; note = note->next) {
        pim_print_paragraph(note->valuestring);
    }
    if (summary->child != NULL) {
        print_keys(summary->child);
    }
}

static pim_outcome_t bench(const pim_arguments_t *arguments, pim_error_t *error)
{
    cJSON *result = cJSON_CreateObject();
    pim_outcome_t outcome = measure(arguments, result, error);
    if (outcome == PIM_SUCCEEDED && arguments->values[JSON] != NULL) {
        pim_print_json(result);
    } else if (outcome == PIM_SUCCEEDED) {
        print_tables(pim_experiment_named(arguments->operands.items[0]), result);
    }
    cJSON_Delete(result);
    return outcome;
}

const pim_command_t pim_command_bench = {
    "bench",
    "EXPERIMENT [OPTION...]\n"
    "Measures the allocator on an emulated DPU, and checks the results.\n"
    "\n"
    "  micro                  a malloc and a free at the paper's three sizes\n"
    "  sizes                  a malloc and its free, from 16 bytes to 16 KiB\n"
    "  churn                  blocks that are freed and replaced at random\n"
    "  trace FILE             replays the allocations of a program\n"
    "  suggest FILE           finds the size classes and slabs that waste least on that trace\n"
    "  graph [FILE]           adds edges to a graph, in static and dynamic layouts\n"
    "  attention [FILE]       serves a log of requests to a language model\n"
    "  fragmentation [FILE]   memory held over memory requested; the file is a graph\n"
    "  heap-size, contention, buddy-cache, design-space   the paper's studies of its own designs\n"
    "\n"
    "Without a FILE the input is generated. tool.md in the manual describes the files.",
    PIM_OPTIONS_ONLY,
    {
        [DESIGN] = {"--design", "D[,D...]",
                    "allocators; sizes, graph and attention also take slab"},
        [TASKLETS] = {"--tasklets", "N", "1 to 24; default: the experiment's own"},
        [JSON] = {"--json", NULL, "print JSON instead of a table"},
        [DPUS] = {"--dpus", "N", "default: one for each 4,096 edges of a graph, or else 512"},
        [SEED] = {"--seed", "S", "of generated input and of a graph's split; default: 1"},
        [LAYOUT] = {"--layout", "L[,L...]", "graph: csr, csr-merge, list, array; default: all"},
        [SAMPLE] = {"--sample", "N", "graph: execute only the N busiest DPUs"},
        [CONTEXT] = {"--context", "N", "attention: the longest request; default: 4096 tokens"},
        [FORMAT] = {"--format", "F", "of a graph, a trace or dates; default: found from the file"},
        [COLUMNS] = {"--columns", "A,B[,C]",
                     "names or numbers: source,target or input,output,arrival"},
        [TIME_UNIT] = {"--time-unit", "UNIT",
                       "attention: of the arrival times: s, ms, us, ns or days"},
        [FIRST] = {"--first", "N", "read only the first N requests, or operations of a trace"},
    },
    bench};
