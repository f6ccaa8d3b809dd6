/* The paper's Figure 8: what waiting for the one mutex does to each call. */
#include "batch.h"

#define REQUEST_BYTES 32u

/* Adds an array for each tasklet, with the cycles of its calls in order. */
static void add_calls(const pim_batch_t *batch, cJSON *row)
{
    cJSON *tasklets = cJSON_AddArrayToObject(row, "call_cycles");
    for (uint32_t id = 0; id < batch->input->active; id++) {
        cJSON *calls = cJSON_CreateArray();
        cJSON_AddItemToArray(tasklets, calls);
        for (uint32_t call = 0; call < MICRO_CALLS; call++) {
            cJSON_AddItemToArray(calls, cJSON_CreateNumber(batch->results[id].values[call]));
        }
    }
}

static bool measure(const pim_batch_t *batch, cJSON *row)
{
    batch->input->size = REQUEST_BYTES;
    if (!pim_batch_step(batch, MICRO_INIT) || !pim_batch_step(batch, MICRO_TIME_EACH_MALLOC)) {
        return false;
    }
    uint32_t latencies[PIM_BATCH_VALUES];
    pim_row_add_latencies(row, latencies, pim_batch_values(batch, latencies));
    pim_account_t total = {{0}};
    pim_add_launch(&total, batch->kernel.dpu, batch->kernel.program);
    pim_row_add_time_shares(row, &total);
    add_calls(batch, row);
    return pim_batch_step(batch, MICRO_CHECK);
}

static pim_outcome_t run_contention(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    uint32_t first = request->tasklets != 0 ? request->tasklets : 1;
    uint32_t last = request->tasklets != 0 ? request->tasklets : PIM_TIMED_TASKLETS;
    bool ok = true;
    for (const pim_design_t *const *design = request->designs; ok && *design != NULL; design++) {
        pim_batch_t batch;
        ok = pim_batch_open(&batch, *design, "", last, error);
        for (uint32_t active = first; ok && active <= last; active++) {
            batch.input->active = active;
            ok = measure(&batch, pim_row(rows, (*design)->name, active));
        }
        pim_kernel_close(&batch.kernel);
    }
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

const pim_experiment_t pim_bench_contention = {
    .name = "contention",
    .caption = "128 requests of 32 B a tasklet; modelled DPU cycles; --json has each call",
    .designs = "strawman",
    .run = run_contention};
