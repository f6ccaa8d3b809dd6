/* The paper's Figure 15, beside a bump pointer, which shows how little a call could cost. */
#include "batch.h"

#include <math.h>
#include <string.h>

static const uint32_t sizes[] = {32, 256, 4096};
static const uint32_t paper_tasklets[] = {1, 16};

#define SIZES (sizeof sizes / sizeof sizes[0])

/* Measures one size. `*bump` is what the bump pointer costs at that size. If it is 0, this run is
 * the bump pointer's, and sets it. */
static bool measure_cell(const pim_batch_t *batch, cJSON *row, double *bump)
{
    bool is_bump = *bump == 0;
    if (!pim_batch_allocate(batch)) {
        return false;
    }
    double cycles = pim_batch_cycles(batch);
    double dma_bytes = pim_batch_dma_bytes(batch);
    if (is_bump) {
        *bump = cycles;
    } else if (!pim_batch_step(batch, MICRO_FREE)) {
        return false;
    }
    pim_row_add(row, "size", batch->input->size);
    pim_row_add(row, "malloc_cycles", cycles);
    pim_row_add(row, "x_bump", cycles / *bump);
    pim_row_add(row, "free_cycles", is_bump ? PIM_NO_VALUE : pim_batch_cycles(batch));
    if ((!is_bump && !pim_batch_step(batch, MICRO_CHECK)) || !pim_batch_step(batch, MICRO_INIT) ||
        !pim_batch_step(batch, MICRO_TIME_EACH_MALLOC)) {
        return false;
    }
    uint32_t latencies[PIM_BATCH_VALUES];
    pim_row_add_latencies(row, latencies, pim_batch_values(batch, latencies));
    pim_row_add(row, "dma_bytes", dma_bytes);
    return true;
}

/* A NULL design is the bump pointer. */
static bool measure(const pim_design_t *design, uint32_t tasklets, double *bump, cJSON *rows,
                    pim_error_t *error)
{
    pim_batch_t batch;
    cJSON *cells[SIZES];
    bool ok = design != NULL ? pim_batch_open(&batch, design, "", tasklets, error)
                             : pim_batch_open(&batch, pim_designs, "-DBUMP", tasklets, error);
    for (size_t index = 0; ok && index < SIZES; index++) {
        batch.input->size = sizes[index];
        cells[index] = pim_row(rows, design != NULL ? design->name : "bump", tasklets);
        ok = measure_cell(&batch, cells[index], &bump[index]);
    }
    if (ok && design != NULL && pim_batch_counts_in_software(design)) {
        pim_kernel_close(&batch.kernel);
        ok = pim_batch_open(&batch, design, PIM_COUNTING_FLAG, tasklets, error);
    }
    for (size_t index = 0; ok && index < SIZES; index++) {
        double percent = PIM_NO_VALUE;
        batch.input->size = sizes[index];
        ok = pim_batch_hit_rate(&batch, &percent);
        pim_row_add(cells[index], "hit_percent", percent);
    }
    pim_kernel_close(&batch.kernel);
    return ok;
}

static pim_outcome_t run_micro(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    bool ok = true;
    for (size_t index = 0; ok && index < (request->tasklets != 0 ? 1u : 2u); index++) {
        uint32_t tasklets = request->tasklets != 0 ? request->tasklets : paper_tasklets[index];
        double bump[SIZES] = {0};
        ok = measure(NULL, tasklets, bump, rows, error);
        for (const pim_design_t *const *design = request->designs; ok && *design != NULL;
             design++) {
            ok = measure(*design, tasklets, bump, rows, error);
        }
    }
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

/* The first row of a design from `row` on, or NULL. */
static const cJSON *next_of(const cJSON *row, const char *design)
{
    while (row != NULL && strcmp(cJSON_GetObjectItem(row, "design")->valuestring, design) != 0) {
        row = row->next;
    }
    return row;
}

static void compare(const cJSON *rows, const char *design, const char *baseline, cJSON *summary)
{
    double cells = 0;
    double sum = 0;
    double log_sum = 0;
    double reduction = 0;
    for (const cJSON *ours = next_of(rows->child, design), *theirs = next_of(rows->child, baseline);
         ours != NULL && theirs != NULL;
         ours = next_of(ours->next, design), theirs = next_of(theirs->next, baseline)) {
        double ratio = cJSON_GetObjectItem(theirs, "malloc_cycles")->valuedouble /
                       cJSON_GetObjectItem(ours, "malloc_cycles")->valuedouble;
        cells++;
        sum += ratio;
        log_sum += log(ratio);
        reduction += 100 * (1 - 1 / ratio);
    }
    if (cells != 0) {
        cJSON *row = cJSON_CreateObject();
        cJSON_AddItemToArray(summary, row);
        cJSON_AddStringToObject(row, "design", design);
        cJSON_AddStringToObject(row, "against", baseline);
        pim_row_add(row, "mean_speed_up", sum / cells);
        pim_row_add(row, "geometric_speed_up", exp(log_sum / cells));
        pim_row_add(row, "mean_reduction_percent", reduction / cells);
    }
}

static void summarise(const cJSON *rows, cJSON *summary)
{
    compare(rows, "sw", "strawman", summary);
    compare(rows, "sw-lru", "sw", summary);
    compare(rows, "hwsw", "sw", summary);
    compare(rows, "fast", "hwsw", summary);
}

const pim_experiment_t pim_bench_micro = {
    .name = "micro",
    .caption = "128 requests a tasklet, beside a bump pointer; modelled DPU cycles a call",
    .run = run_micro,
    .summarise = summarise};
