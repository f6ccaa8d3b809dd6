/* The paper's Figures 4 and 18: serving a language model whose attention runs on DPUs. */
#include "bench/input/obtain.h"
#include "bench/numbers.h"
#include "costs.h"

#include <inttypes.h>
#include <stdlib.h>

#define MAX_CHECK_PERCENT 15.0

/* One way to hold the cache: on an allocator, or with static reservation if the design is NULL. */
typedef struct {
    const pim_design_t *design;
    pim_costs_t costs;
    pim_service_t service;
    double check_percent;
} scheme_t;

typedef struct {
    const pim_request_t *request;
    pim_prompts_t prompts;
    pim_server_t server;
    scheme_t schemes[PIM_MAX_DESIGNS + 3]; /* static, the designs, a slab, and an empty one */
} study_t;

static const char *name_of(const scheme_t *scheme)
{
    return scheme->design != NULL ? scheme->design->name : "static";
}

static bool study_scheme(size_t index, void *context, pim_error_t *error)
{
    study_t *study = context;
    scheme_t *scheme = &study->schemes[index];
    uint64_t seed = study->request->seed;
    pim_server_t server = study->server;
    server.reserve = scheme->design == NULL;
    pim_program_t *program =
        pim_cache_build(scheme->design, pim_case_tasklets(study->request), error);
    bool ok = program != NULL &&
              pim_costs_measure(program, server.reserve, seed, &scheme->costs, error) &&
              pim_costs_check(program, server.reserve, seed, &scheme->costs, &scheme->check_percent,
                              error) &&
              (scheme->check_percent <= MAX_CHECK_PERCENT ||
               pim_fail(error, "the extrapolation is %.0f%% off the executed case",
                        scheme->check_percent));
    pim_program_close(program);
    if (!ok) {
        pim_add_error(error, " (%s)", name_of(scheme));
        return false;
    }
    server.capacity = scheme->costs.capacity;
    server.cost_context = &scheme->costs;
    return pim_serve(&server, &study->prompts, &scheme->service);
}

static double throughput(const pim_service_t *service)
{
    return service->seconds != 0 ? (double)service->output_tokens / service->seconds : 0;
}

static void add_percentile(cJSON *row, const char *key, const pim_service_t *service,
                           uint32_t percent)
{
    size_t rank = pim_percentile_rank(service->timed, percent);
    pim_row_add(row, key, rank != 0 ? 1e3 * service->token_seconds[rank - 1] : PIM_NO_VALUE);
}

static void add_row(const study_t *study, const scheme_t *scheme, cJSON *rows)
{
    const pim_service_t *service = &scheme->service;
    double baseline = throughput(&study->schemes[0].service);
    cJSON *row = pim_row(rows, name_of(scheme), pim_case_tasklets(study->request));
    pim_row_add(row, "requests", study->prompts.count);
    pim_row_add(row, "max_batch", service->max_batch);
    pim_row_add(row, "fit_at_mean_length", service->fit_at_mean_length);
    pim_row_add(row, "tokens_per_second", throughput(service));
    pim_row_add(row, "x_static", baseline != 0 ? throughput(service) / baseline : PIM_NO_VALUE);
    add_percentile(row, "tpot_p50_ms", service, 50);
    add_percentile(row, "tpot_p95_ms", service, 95);
    add_percentile(row, "tpot_p99_ms", service, 99);
    pim_row_add(row, "output_tokens", (double)service->output_tokens);
    pim_row_add(row, "served", service->served);
    pim_row_add(row, "failed", service->failed);
    pim_row_add(row, "too_long", service->too_long);
    pim_row_add(row, "evictions", service->evictions);
    pim_row_add(row, "check_error_percent", scheme->check_percent);
    pim_row_add_calls(row, &scheme->costs.calls, scheme->design);
}

static bool obtain(const pim_request_t *request, pim_prompts_t *prompts, pim_error_t *error)
{
    if (request->file == NULL) {
        pim_prompts_generate(request->seed, prompts);
        pim_note(request,
                 "Input: %u requests generated from seed %" PRIu64 ", %u a second, with %u "
                 "tokens in and %u out.",
                 prompts->count, request->seed, PIM_PAPER_PROMPTS_A_SECOND, PIM_PAPER_INPUT_TOKENS,
                 PIM_PAPER_OUTPUT_TOKENS);
        return true;
    }
    return pim_obtain_requests(request, prompts, error);
}

static void add_notes(const study_t *study)
{
    const pim_request_t *request = study->request;
    uint32_t too_long = study->schemes[0].service.too_long;
    if (too_long != 0) {
        pim_note(request, "Left out: %u requests longer than the context of %u tokens.", too_long,
                 study->server.context);
    }
    for (const scheme_t *scheme = &study->schemes[1]; scheme->design != NULL; scheme++) {
        if (scheme->service.too_long > too_long) {
            pim_note(
                request,
                "Also left out on %s: %u requests longer than the %u tokens that its heap holds.",
                name_of(scheme), scheme->service.too_long - too_long,
                scheme->costs.capacity * ATTENTION_BLOCK_TOKENS);
        }
    }
    pim_note(request,
             "Executed and verified on one DPU: attention at %u lengths, one request's "
             "mallocs and frees, filling the heap, and a small case in full.",
             PIM_MEASURED_LENGTHS);
    pim_note(request,
             "Extrapolated from those: every step on %u DPUs. The extrapolation error is that of "
             "the small case.",
             study->server.groups * ATTENTION_HEADS);
    pim_note(request,
             "Assumed: the host's layers take %g ms a step and %g ms a token. Transfers "
             "are modelled.",
             1e3 * PIM_HOST_SECONDS_A_STEP, 1e3 * PIM_HOST_SECONDS_A_TOKEN);
}

static pim_outcome_t run_attention(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    uint32_t dpus = request->dpus != 0 ? request->dpus : PIM_PAPER_DPUS;
    if (dpus % ATTENTION_HEADS != 0) {
        pim_set_error(error,
                      "bench attention gives each of %u heads a DPU, so --dpus takes a "
                      "multiple of %u, not %u",
                      ATTENTION_HEADS, ATTENTION_HEADS, dpus);
        return PIM_BAD_INPUT;
    }
    study_t study = {
        .request = request,
        .server = {.groups = dpus / ATTENTION_HEADS,
                   .context = request->context != 0 ? request->context : ATTENTION_CONTEXT,
                   .cost = pim_costs_of_step}};
    const pim_design_t *allocators[PIM_MAX_DESIGNS + 2];
    pim_list_allocators(request, allocators);
    size_t count = 1;
    for (const pim_design_t *const *design = allocators; *design != NULL; design++) {
        study.schemes[count++].design = *design;
    }
    pim_outcome_t outcome = PIM_BAD_INPUT;
    if (obtain(request, &study.prompts, error)) {
        outcome = pim_run_tasks("attention", count, study_scheme, &study, error) ? PIM_SUCCEEDED
                                                                                 : PIM_RUN_FAILED;
        add_notes(&study);
    }
    for (size_t index = 0; index < count; index++) {
        if (outcome == PIM_SUCCEEDED) {
            add_row(&study, &study.schemes[index], rows);
        }
        free(study.schemes[index].costs.calls.items);
        free(study.schemes[index].service.token_seconds);
    }
    free(study.prompts.items);
    return outcome;
}

const pim_experiment_t pim_bench_attention = {
    .name = "attention",
    .caption = "serving Llama-2 7B with its KV cache on DPUs; modelled times",
    .takes_file = true,
    .run = run_attention};
