/* pim-emu bench */
#include "cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DESIGN, TASKLETS, JSON };

static const pim_experiment_t *const experiments[] = {&pim_bench_micro,
                                                      &pim_bench_trace,
                                                      &pim_bench_churn,
                                                      &pim_bench_heap_size,
                                                      &pim_bench_contention,
                                                      &pim_bench_buddy_cache,
                                                      NULL};

static const pim_experiment_t *choose_experiment(const pim_words_t *operands, pim_error_t *error)
{
    pim_set_error(error, "bench needs one of these experiments:");
    for (const pim_experiment_t *const *each = experiments; *each != NULL; each++) {
        if (operands->count == 0 || strcmp((*each)->name, operands->items[0]) != 0) {
            pim_add_error(error, " %s", (*each)->name);
        } else if (operands->count == ((*each)->takes_file ? 2u : 1u)) {
            return *each;
        } else {
            pim_set_error(error, "bench %s takes %s file", (*each)->name,
                          (*each)->takes_file ? "one" : "no");
            break;
        }
    }
    return NULL;
}

static pim_outcome_t bench(const pim_arguments_t *arguments, pim_error_t *error)
{
    const pim_experiment_t *experiment = choose_experiment(&arguments->operands, error);
    const char *design = arguments->values[DESIGN];
    pim_request_t request = {0};
    uint64_t tasklets = 0;
    if (experiment == NULL ||
        !pim_parse_designs(design != NULL ? design : experiment->designs, request.designs, error) ||
        !pim_parse_number("--tasklets", arguments->values[TASKLETS], 1, PIM_TIMED_TASKLETS,
                          &tasklets, error)) {
        return PIM_BAD_INPUT;
    }
    request.file = arguments->operands.items[1];
    request.tasklets = (uint32_t)tasklets;

    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "experiment", experiment->name);
    cJSON *rows = cJSON_AddArrayToObject(result, "rows");
    pim_outcome_t outcome = experiment->run(&request, rows, error);
    cJSON *summary = cJSON_AddArrayToObject(result, "summary");
    if (outcome == PIM_SUCCEEDED && experiment->summarise != NULL) {
        experiment->summarise(rows, summary);
    }
    if (outcome == PIM_SUCCEEDED && arguments->values[JSON] != NULL) {
        char *text = cJSON_Print(result);
        puts(text);
        cJSON_free(text);
    } else if (outcome == PIM_SUCCEEDED) {
        printf("%s: %s\n\n", experiment->name, experiment->caption);
        pim_print_rows(rows);
        if (summary->child != NULL) {
            putchar('\n');
            pim_print_rows(summary);
        }
    }
    cJSON_Delete(result);
    return outcome;
}

const pim_command_t pim_command_bench = {
    "bench",
    "micro | trace FILE | churn | heap-size | contention | buddy-cache [OPTION...]\n"
    "Measures the allocator on the timed engine, and checks the results.",
    PIM_OPTIONS_ONLY,
    {
        [DESIGN] = {"--design", "D[,D...]", "default: all that the experiment is about"},
        [TASKLETS] = {"--tasklets", "N", "1 to 24; default: the experiment's own"},
        [JSON] = {"--json", NULL, "print JSON instead of a table"},
    },
    bench};
