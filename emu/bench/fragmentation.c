/* The paper's Table III: the memory that a heap holds (A) over what the program asked for (U). */
#include "attention/cache.h"
#include "graph/update.h"
#include "input/requests.h"

#include <stdlib.h>

/* The workloads are a graph update in each of the layouts below, and then attention. */
#define WORKLOADS 3u
#define ATTENTION_WORKLOAD 2u

static const pim_layout_t layouts[] = {PIM_LIST, PIM_ARRAY};
static const pim_prefill_t prefills[] = {PIM_PREFILL_ON, PIM_PREFILL_OFF};

typedef struct {
    const pim_request_t *request;
    const pim_share_t *share;
    pim_heap_use_t uses[PIM_MAX_DESIGNS * WORKLOADS][2]; /* prefilled, lazy */
} survey_t;

static bool after_update(const pim_update_plan_t *plan, const pim_share_t *share,
                         pim_heap_use_t *use, pim_error_t *error)
{
    pim_update_t update;
    bool ok = pim_update_run(plan, share, &update, error);
    *use = update.heap;
    free(update.calls.items);
    return ok;
}

/* Measures the heap when the paper's request to a language model has reached its last token. */
static bool after_request(const pim_program_t *program, pim_prefill_t prefill, uint64_t seed,
                          pim_heap_use_t *use, pim_error_t *error)
{
    attention_job_t job = {0, 0, PIM_PAPER_INPUT_TOKENS + PIM_PAPER_OUTPUT_TOKENS};
    uint32_t blocks = ATTENTION_LAYERS * ATTENTION_BLOCKS(job.to);
    pim_cache_t cache;
    bool ok = pim_cache_open(&cache, program, 0, prefill, seed, error) &&
              pim_cache_run(&cache, ATTENTION_GROW, &job, 1, ATTENTION_LAYERS) &&
              pim_cache_run(&cache, ATTENTION_ATTEND, &job, 1, 1) &&
              pim_cache_audit(&cache, blocks);
    if (ok) {
        *use = (pim_heap_use_t){blocks * ATTENTION_BLOCK_BYTES, cache.workload.io->stats};
    }
    pim_cache_close(&cache);
    return ok;
}

static bool survey_one(size_t index, void *context, pim_error_t *error)
{
    survey_t *survey = context;
    const pim_request_t *request = survey->request;
    const pim_design_t *design = request->designs[index / WORKLOADS];
    size_t workload = index % WORKLOADS;
    uint32_t tasklets = pim_case_tasklets(request);
    pim_program_t *program = workload == ATTENTION_WORKLOAD
                                 ? pim_cache_build(design, tasklets, error)
                                 : pim_update_build(layouts[workload], design, tasklets, error);
    bool ok = program != NULL;
    for (size_t lazy = 0; ok && lazy < 2; lazy++) {
        pim_heap_use_t *use = &survey->uses[index][lazy];
        if (workload == ATTENTION_WORKLOAD) {
            ok = after_request(program, prefills[lazy], request->seed, use, error);
        } else {
            pim_update_plan_t plan = {program, layouts[workload], prefills[lazy],
                                      .check_heap = true};
            ok = after_update(&plan, survey->share, use, error);
        }
    }
    pim_program_close(program);
    return ok;
}

static void add_row(const survey_t *survey, size_t index, cJSON *rows)
{
    const pim_request_t *request = survey->request;
    const pim_heap_use_t *uses = survey->uses[index];
    size_t workload = index % WORKLOADS;
    double requested = (double)uses[0].requested_bytes;
    cJSON *row =
        pim_row(rows, request->designs[index / WORKLOADS]->name, pim_case_tasklets(request));
    cJSON_AddStringToObject(row, "workload",
                            workload == ATTENTION_WORKLOAD ? "attention"
                                                           : pim_layout_names[layouts[workload]]);
    pim_row_add(row, "requested_bytes", requested);
    pim_row_add(row, "prefilled_bytes", uses[0].stats.footprint_bytes);
    pim_row_add(row, "lazy_bytes", uses[1].stats.footprint_bytes);
    pim_row_add(row, "prefilled_ratio", uses[0].stats.footprint_bytes / requested);
    pim_row_add(row, "lazy_ratio", uses[1].stats.footprint_bytes / requested);
    pim_row_add(row, "metadata_bytes", uses[0].stats.metadata_bytes);
}

static pim_outcome_t run_fragmentation(const pim_request_t *request, cJSON *rows,
                                       pim_error_t *error)
{
    pim_partition_t partition;
    pim_outcome_t outcome = PIM_BAD_INPUT;
    size_t count = 0;
    while (request->designs[count / WORKLOADS] != NULL) {
        count += WORKLOADS;
    }
    if (pim_partition_open(request, &partition, error)) {
        survey_t survey = {.request = request, .share = pim_typical_share(&partition)};
        pim_note(request,
                 "Executed and verified: the DPU with the median load of %u, after its "
                 "update; and a DPU that holds one request of %u tokens.",
                 partition.dpus, PIM_PAPER_INPUT_TOKENS + PIM_PAPER_OUTPUT_TOKENS);
        pim_note(request,
                 "A prefilled heap starts with a page for each tasklet and size class, and a lazy "
                 "one with none. By default only fast is lazy.");
        pim_note(request, "Cached pages are a fixed cost, so the ratio falls as a DPU asks for "
                          "more: try fewer --dpus.");
        outcome = pim_run_tasks("fragmentation", count, survey_one, &survey, error)
                      ? PIM_SUCCEEDED
                      : PIM_RUN_FAILED;
        for (size_t index = 0; outcome == PIM_SUCCEEDED && index < count; index++) {
            add_row(&survey, index, rows);
        }
    }
    pim_partition_free(&partition);
    return outcome;
}

const pim_experiment_t pim_bench_fragmentation = {
    .name = "fragmentation",
    .caption = "the memory that a heap holds over the memory requested, and its metadata in MRAM",
    .takes_file = true,
    .run = run_fragmentation};
