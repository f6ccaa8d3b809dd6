/* pim-emu bench */
#include "cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

static bool choose_designs(const char *list, pim_request_t *request, pim_error_t *error)
{
    for (size_t index = 0; list == NULL && pim_designs[index].name != NULL; index++) {
        request->designs[index] = &pim_designs[index];
    }
    for (size_t index = 0; list != NULL; index++) {
        if (index == PIM_MAX_DESIGNS) {
            return pim_fail(error, "--design takes at most %u designs", PIM_MAX_DESIGNS);
        }
        size_t length = strcspn(list, ",");
        char *name = pim_format("%.*s", (int)length, list);
        bool known = pim_parse_design(name, &request->designs[index], error);
        free(name);
        if (!known) {
            return false;
        }
        list = list[length] == ',' ? list + length + 1 : NULL;
    }
    return true;
}

pim_outcome_t pim_command_bench(const pim_options_t *options, pim_error_t *error)
{
    const pim_experiment_t *experiment = choose_experiment(&options->operands, error);
    pim_request_t request = {0};
    uint64_t tasklets = 0;
    if (experiment == NULL ||
        !choose_designs(options->design != NULL ? options->design : experiment->designs, &request,
                        error) ||
        !pim_parse_number("--tasklets", options->tasklets, 1, PIM_TIMED_TASKLETS, &tasklets,
                          error)) {
        return PIM_BAD_INPUT;
    }
    request.file = options->operands.items[1];
    request.tasklets = (uint32_t)tasklets;

    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "experiment", experiment->name);
    cJSON *rows = cJSON_AddArrayToObject(result, "rows");
    pim_outcome_t outcome = experiment->run(&request, rows, error);
    cJSON *summary = cJSON_AddArrayToObject(result, "summary");
    if (outcome == PIM_SUCCEEDED && experiment->summarise != NULL) {
        experiment->summarise(rows, summary);
    }
    if (outcome == PIM_SUCCEEDED && options->json != NULL) {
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
