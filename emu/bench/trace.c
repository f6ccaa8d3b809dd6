#include "input/obtain.h"
#include "replay.h"

#include <stdlib.h>

static bool measure(const pim_trace_t *trace, const pim_design_t *design, cJSON *rows,
                    pim_error_t *error)
{
    replay_t plan = {0};
    uint64_t cycles = 0;
    bool ok = pim_replay_trace(trace, design, "", &plan, &cycles, error);
    if (ok) {
        double live = (double)trace->peak_live_bytes * trace->copies;
        cJSON *row = pim_row(rows, design->name, trace->tasklets);
        pim_row_add(row, "operations", (double)trace->count * trace->copies);
        pim_row_add(row, "peak_live_bytes", live);
        pim_row_add(row, "peak_footprint_bytes", plan.peak_footprint_bytes);
        pim_row_add(row, "x_live", live != 0 ? plan.peak_footprint_bytes / live : 0);
        pim_row_add(row, "cycles", (double)cycles);
        pim_row_add(row, "cycles_per_call", (double)cycles / trace->count);
    }
    return ok;
}

static pim_outcome_t run_trace(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    pim_trace_t trace;
    pim_outcome_t outcome =
        pim_obtain_trace(request, &trace, error) ? PIM_SUCCEEDED : PIM_BAD_INPUT;
    for (const pim_design_t *const *design = request->designs;
         outcome == PIM_SUCCEEDED && *design != NULL; design++) {
        outcome = measure(&trace, *design, rows, error) ? PIM_SUCCEEDED : PIM_RUN_FAILED;
    }
    pim_note(request,
             "To find size classes and slabs that hold it in less memory, run bench suggest.");
    free(trace.operations);
    return outcome;
}

const pim_experiment_t pim_bench_trace = {
    .name = "trace",
    .caption = "a replay of a malloc trace, contents verified; modelled DPU cycles",
    .takes_file = true,
    .run = run_trace};
