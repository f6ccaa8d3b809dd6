/* The paper's Figure 7: the cost of a malloc and its free, over heap size and request size. */
#include "batch.h"

#define SMALLEST_HEAP (32u << 10)
#define LARGEST_HEAP (32u << 20)
#define LARGEST_REQUEST 2048u
#define SMALLEST_REQUEST 32u
#define STEP 4u

/* Each slowdown is relative to the first row, which has the smallest heap and the largest request.
 */
static bool sweep(const pim_batch_t *batch, const char *design, cJSON *rows)
{
    double unit = 0;
    for (uint32_t heap = SMALLEST_HEAP; heap <= LARGEST_HEAP; heap *= STEP) {
        for (uint32_t size = LARGEST_REQUEST; size >= SMALLEST_REQUEST; size /= STEP) {
            batch->input->heap_bytes = heap;
            batch->input->size = size;
            if (!pim_batch_step(batch, MICRO_INIT) || !pim_batch_step(batch, MICRO_PAIRS)) {
                return false;
            }
            double cycles = pim_batch_cycles(batch);
            unit = unit != 0 ? unit : cycles;
            cJSON *row = pim_row(rows, design, batch->input->active);
            pim_row_add(row, "heap_bytes", heap);
            pim_row_add(row, "size", size);
            pim_row_add(row, "cycles", cycles);
            pim_row_add(row, "slowdown", cycles / unit);
            if (!pim_batch_step(batch, MICRO_CHECK)) {
                return false;
            }
        }
    }
    return true;
}

static pim_outcome_t run_heap_size(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    if (request->tasklets > 1) {
        pim_set_error(error, "bench heap-size runs on one tasklet");
        return PIM_BAD_INPUT;
    }
    bool ok = true;
    for (const pim_design_t *const *design = request->designs; ok && *design != NULL; design++) {
        pim_batch_t batch;
        ok = pim_batch_open(&batch, *design, "", 1, error) && sweep(&batch, (*design)->name, rows);
        pim_kernel_close(&batch.kernel);
    }
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

const pim_experiment_t pim_bench_heap_size = {
    .name = "heap-size",
    .caption = "a malloc and its free, over heap and request size; modelled DPU cycles",
    .designs = "strawman",
    .run = run_heap_size};
