#include "kernels/micro.h"
#include "bench.h"

#include <string.h>

static const uint32_t sizes[] = {32, 256, 4096};
static const uint32_t paper_tasklets[] = {1, 16};

#define SIZES (sizeof sizes / sizeof sizes[0])

typedef struct {
    pim_kernel_t kernel;
    uint32_t tasklets;
    micro_t *input;
    const micro_result_t *results;
    pim_error_t *error;
} run_t;

static bool step(const run_t *run, uint32_t which)
{
    run->input->step = which;
    return pim_dpu_launch(run->kernel.dpu, 0, run->error);
}

/* From the first tasklet's start to the last one's end, over the calls that each makes. */
static double batch_cycles(const run_t *run)
{
    uint32_t start = UINT32_MAX;
    uint32_t end = 0;
    for (uint32_t id = 0; id < run->tasklets; id++) {
        start = run->results[id].start < start ? run->results[id].start : start;
        end = run->results[id].end > end ? run->results[id].end : end;
    }
    return (double)(end - start) / MICRO_CALLS;
}

static size_t gather(const run_t *run, uint32_t *values)
{
    for (uint32_t id = 0; id < run->tasklets; id++) {
        memcpy(values + (size_t)id * MICRO_CALLS, run->results[id].values,
               sizeof run->results[id].values);
    }
    return (size_t)run->tasklets * MICRO_CALLS;
}

static bool blocks_sound(const run_t *run)
{
    uint32_t blocks[PIM_TIMED_TASKLETS * MICRO_CALLS];
    size_t count = gather(run, blocks);
    uint32_t size = run->input->size;
    for (size_t index = 0; index < count; index++) {
        bool sound = blocks[index] != 0 && blocks[index] % 8 == 0;
        for (size_t other = 0; other < index; other++) {
            sound &= blocks[index] >= blocks[other] + size || blocks[other] >= blocks[index] + size;
        }
        if (!sound) {
            return pim_fail(run->error, "the block at 0x%x is NULL, misaligned or overlaps another",
                            blocks[index]);
        }
    }
    return true;
}

/* `*bump` is the bump pointer's cost in this cell, or 0 while that is what is measured. */
static bool measure_cell(const run_t *run, cJSON *row, double *bump)
{
    bool is_bump = *bump == 0;
    if (!step(run, MICRO_INIT) || !step(run, MICRO_MALLOC) || !blocks_sound(run)) {
        return false;
    }
    double cycles = batch_cycles(run);
    double dma_bytes = (double)pim_dpu_counters(run->kernel.dpu)->dma_bytes;
    if (is_bump) {
        *bump = cycles;
    } else if (!step(run, MICRO_FREE)) {
        return false;
    }
    pim_row_add(row, "size", run->input->size);
    pim_row_add(row, "malloc_cycles", cycles);
    pim_row_add(row, "x_bump", cycles / *bump);
    if (is_bump) {
        cJSON_AddNullToObject(row, "free_cycles");
    } else {
        pim_row_add(row, "free_cycles", batch_cycles(run));
    }
    pim_row_add(row, "dma_bytes", dma_bytes / (run->tasklets * MICRO_CALLS));
    if ((!is_bump && !step(run, MICRO_CHECK)) || !step(run, MICRO_INIT) ||
        !step(run, MICRO_TIME_EACH_MALLOC)) {
        return false;
    }
    uint32_t latencies[PIM_TIMED_TASKLETS * MICRO_CALLS];
    pim_row_add_latencies(row, latencies, gather(run, latencies));
    return true;
}

/* A NULL design is the bump pointer. */
static bool measure(const pim_design_t *design, uint32_t tasklets, double *bump, cJSON *rows,
                    pim_error_t *error)
{
    run_t run = {.tasklets = tasklets, .error = error};
    bool ok = pim_kernel_open(&run.kernel, "micro.c bump.c", design != NULL ? "" : "-DBUMP",
                              design != NULL ? design : pim_designs, tasklets, error);
    for (size_t index = 0; ok && index < SIZES; index++) {
        run.input = pim_dpu_variable(run.kernel.dpu, "micro", sizeof *run.input);
        run.results = pim_dpu_variable(run.kernel.dpu, "results", sizeof *run.results);
        run.input->size = sizes[index];
        ok = measure_cell(&run, pim_row(rows, design != NULL ? design->name : "bump", tasklets),
                          &bump[index]);
    }
    pim_kernel_close(&run.kernel);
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

const pim_experiment_t pim_bench_micro = {
    "micro", "128 requests a tasklet, beside a bump pointer; modelled DPU cycles a call", false,
    run_micro};
