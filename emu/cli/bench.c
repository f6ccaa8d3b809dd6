/* pim-emu bench */
#include "bench/kernels/attention.h"
#include "bench_result.h"
#include "device/transfer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_SEED 1u

extern const pim_command_t pim_command_bench;

enum { DESIGN, TASKLETS, JSON, DPUS, SEED, LAYOUT, SAMPLE, CONTEXT, OPTIONS };

typedef struct {
    const pim_experiment_t *experiment;
    /* A bit for each that it takes from DPUS on. A seed makes its file optional. */
    unsigned options;
} entry_t;

static const entry_t entries[] = {
    {&pim_bench_micro, 0},
    {&pim_bench_sizes, 1u << SEED},
    {&pim_bench_trace, 0},
    {&pim_bench_churn, 0},
    {&pim_bench_heap_size, 0},
    {&pim_bench_contention, 0},
    {&pim_bench_buddy_cache, 0},
    {&pim_bench_graph, 1u << DPUS | 1u << SEED | 1u << LAYOUT | 1u << SAMPLE},
    {&pim_bench_attention, 1u << DPUS | 1u << SEED | 1u << CONTEXT},
    {&pim_bench_fragmentation, 1u << DPUS | 1u << SEED},
    {&pim_bench_design_space, 1u << DPUS},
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
    bool optional = (entry->options >> SEED & 1) != 0;
    if (files != (experiment->takes_file ? 1u : 0u) && !(optional && files == 0)) {
        return pim_fail(error, "bench %s takes %s%s file", experiment->name,
                        optional ? "at most " : "", experiment->takes_file ? "one" : "no");
    }
    for (unsigned option = DPUS; option < OPTIONS; option++) {
        if (arguments->values[option] != NULL && (entry->options >> option & 1) == 0) {
            return pim_fail(error, "bench %s does not take %s", experiment->name,
                            pim_command_bench.options[option].name);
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

static bool parse_request(const pim_experiment_t *experiment, const pim_arguments_t *arguments,
                          pim_request_t *request, pim_error_t *error)
{
    const char *const *values = arguments->values;
    *request = (pim_request_t){
        .file = arguments->operands.items[1], .layout = values[LAYOUT], .seed = DEFAULT_SEED};
    return pim_parse_designs(values[DESIGN] != NULL ? values[DESIGN] : experiment->designs,
                             request->designs, error) &&
           parse_count(arguments, TASKLETS, PIM_TIMED_TASKLETS, &request->tasklets, error) &&
           parse_count(arguments, DPUS, PIM_MAX_DPUS, &request->dpus, error) &&
           parse_count(arguments, SAMPLE, PIM_MAX_DPUS, &request->sample, error) &&
           parse_count(arguments, CONTEXT, ATTENTION_CONTEXT, &request->context, error) &&
           pim_parse_number("--seed", values[SEED], 0, UINT64_MAX, &request->seed, error);
}

static pim_outcome_t measure(const pim_arguments_t *arguments, cJSON *result, pim_error_t *error)
{
    const entry_t *entry =
        entry_named(arguments->operands.count != 0 ? arguments->operands.items[0] : "");
    const pim_experiment_t *experiment = entry->experiment;
    pim_request_t request;
    if (!check_call(entry, arguments, error) ||
        !parse_request(experiment, arguments, &request, error)) {
        return PIM_BAD_INPUT;
    }
    cJSON_AddStringToObject(result, "experiment", experiment->name);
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

static void print_tables(const pim_experiment_t *experiment, const cJSON *result)
{
    const cJSON *summary = cJSON_GetObjectItem(result, "summary");
    const cJSON *notes = cJSON_GetObjectItem(result, "notes");
    printf("%s: %s\n\n", experiment->name, experiment->caption);
    pim_print_rows(cJSON_GetObjectItem(result, "rows"));
    if (summary->child != NULL) {
        putchar('\n');
        pim_print_rows(summary);
    }
    for (const cJSON *note = notes->child; note != NULL; note = note->next) {
        printf("%s%s\n", note == notes->child ? "\n" : "", note->valuestring);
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
    "Measures the allocator on the timed engine, and checks the results. The experiments are\n"
    "micro, sizes, trace FILE, churn, heap-size, contention, buddy-cache, graph [FILE],\n"
    "attention [FILE], fragmentation [GRAPH_FILE] and design-space.",
    PIM_OPTIONS_ONLY,
    {
        [DESIGN] = {"--design", "D[,D...]", "default: all that the experiment is about"},
        [TASKLETS] = {"--tasklets", "N", "1 to 24; default: the experiment's own"},
        [JSON] = {"--json", NULL, "print JSON instead of a table"},
        [DPUS] = {"--dpus", "N", "the last four; default: one for 4,096 edges, or else 512"},
        [SEED] = {"--seed", "S", "of generated input and of a graph's split; default: 1"},
        [LAYOUT] = {"--layout", "L[,L...]", "graph: csr, csr-merge, list, array; default: all"},
        [SAMPLE] = {"--sample", "N", "graph: execute only the N busiest DPUs"},
        [CONTEXT] = {"--context", "N", "attention: the longest request; default: 4096 tokens"},
    },
    bench};
