/* The paper's Figure 16: 4 KB requests over the size of the metadata cache or buffer. */
#include "batch.h"

#include <stdlib.h>
#include <string.h>

#define REQUEST_BYTES 4096u
#define PAPER_TASKLETS 16u
#define PAPER_STORE_BYTES 64u
#define CACHE_ENTRY_BYTES 4u

static const uint32_t cache_bytes[] = {8, 16, 32, 64, 128, 256, 0};
static const uint32_t buffer_bytes[] = {16, 64, 256, 1024, 2048, 0};
static const uint32_t default_bytes[] = {PAPER_STORE_BYTES, 0};

typedef struct {
    double cycles;
    double dma_bytes;
    double hit_percent;
} cell_t;

/* Only `sw` has the size compiled in. With any other design, or with the usual size, the flag would
 * merely keep the tool from using the allocator that it has compiled already. */
static bool needs_size_flag(const pim_design_t *design, uint32_t store_bytes)
{
    return strcmp(design->name, "sw") == 0 && store_bytes != PAPER_STORE_BYTES;
}

static bool open_with(pim_batch_t *batch, const pim_design_t *design, uint32_t store_bytes,
                      const char *flag, uint32_t tasklets, pim_error_t *error)
{
    char *flags = needs_size_flag(design, store_bytes)
                      ? pim_format("-DPIM_BUFFER_BYTES=%uu %s", store_bytes, flag)
                      : pim_format("%s", flag);
    bool ok = pim_batch_open(batch, design, flags, tasklets, error);
    free(flags);
    if (ok) {
        batch->input->size = REQUEST_BYTES;
    }
    return ok && (!batch->kernel.program->has_buddy_cache ||
                  pim_dpu_resize_cache(batch->kernel.dpu, store_bytes / CACHE_ENTRY_BYTES));
}

static bool measure(const pim_design_t *design, uint32_t store_bytes, uint32_t tasklets,
                    cell_t *cell, pim_error_t *error)
{
    pim_batch_t batch;
    bool ok =
        open_with(&batch, design, store_bytes, "", tasklets, error) && pim_batch_allocate(&batch);
    if (ok) {
        *cell = (cell_t){pim_batch_cycles(&batch), pim_batch_dma_bytes(&batch), PIM_NO_VALUE};
        ok = pim_batch_step(&batch, MICRO_CHECK);
    }
    if (ok && pim_batch_counts_in_software(design)) {
        pim_kernel_close(&batch.kernel);
        ok = open_with(&batch, design, store_bytes, PIM_COUNTING_FLAG, tasklets, error);
    }
    ok = ok && pim_batch_hit_rate(&batch, &cell->hit_percent);
    pim_kernel_close(&batch.kernel);
    return ok;
}

/* The cycles of `sw` with the paper's buffer, which every row is compared with. */
static bool measure_baseline(uint32_t tasklets, double *cycles, pim_error_t *error)
{
    pim_batch_t batch;
    bool ok = open_with(&batch, pim_design_named("sw"), PAPER_STORE_BYTES, "", tasklets, error) &&
              pim_batch_allocate(&batch);
    *cycles = ok ? pim_batch_cycles(&batch) : 0;
    ok = ok && pim_batch_step(&batch, MICRO_CHECK);
    pim_kernel_close(&batch.kernel);
    return ok;
}

static const uint32_t *sizes_of(const pim_design_t *design)
{
    if (strcmp(design->name, "hwsw") == 0) {
        return cache_bytes;
    }
    return strcmp(design->name, "sw") == 0 ? buffer_bytes : default_bytes;
}

static pim_outcome_t run_buddy_cache(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    uint32_t tasklets = request->tasklets != 0 ? request->tasklets : PAPER_TASKLETS;
    double baseline;
    if (!measure_baseline(tasklets, &baseline, error)) {
        return PIM_RUN_FAILED;
    }
    for (const pim_design_t *const *design = request->designs; *design != NULL; design++) {
        for (const uint32_t *bytes = sizes_of(*design); *bytes != 0; bytes++) {
            cell_t cell;
            if (!measure(*design, *bytes, tasklets, &cell, error)) {
                return PIM_RUN_FAILED;
            }
            cJSON *row = pim_row(rows, (*design)->name, tasklets);
            pim_row_add(row, "store_bytes", *design != pim_designs ? *bytes : PIM_NO_VALUE);
            pim_row_add(row, "cycles", cell.cycles);
            pim_row_add(row, "speed_up", baseline / cell.cycles);
            pim_row_add(row, "hit_percent", cell.hit_percent);
            pim_row_add(row, "dma_bytes", cell.dma_bytes);
        }
    }
    return PIM_SUCCEEDED;
}

const pim_experiment_t pim_bench_buddy_cache = {
    "buddy-cache",
    "4 KB requests; speed-up over sw with a 64 B buffer; modelled DPU cycles a call",
    false,
    "hwsw,sw,sw-lru",
    run_buddy_cache,
    NULL};
