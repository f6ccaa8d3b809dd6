/* The paper's Table I and Figure 6: where the metadata lies, and who runs the allocator. */
#include "device/transfer.h"
#include "host/buddy.h"
#include "kernels/lone.h"
#include "workload.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DESIGN "strawman"
#define HOST_THREADS 8u  /* assumed, so that the result does not depend on this machine's cores */
#define POINTER_BYTES 8u /* the smallest transfer */

typedef struct {
    const char *name;
    bool host_has_metadata;
    bool host_executes;
} placement_t;

static const placement_t placements[] = {
    {"host-metadata/host-executed", true, true},
    {"host-metadata/pim-executed", true, false},
    {"pim-metadata/host-executed", false, true},
    {"pim-metadata/pim-executed", false, false},
};

typedef struct {
    uint32_t blocks[LONE_CALLS]; /* that the DPU returned */
    uint32_t metadata_bytes;
    double dpu_seconds;
    double *host_seconds; /* for each DPU's heap */
} costs_t;

static bool run_on_dpu(costs_t *costs, pim_error_t *error)
{
    pim_program_t *program =
        pim_kernel_build("lone.c workload.c", "", pim_design_named(DESIGN), 1, error);
    pim_workload_t workload = {0};
    pim_calls_t calls = {0};
    bool ok =
        program != NULL && pim_workload_open(&workload, program, PIM_PREFILL_DEFAULT, error) &&
        pim_workload_start_log(&workload) && pim_workload_step(&workload, WORKLOAD_OWN_STEPS) &&
        pim_workload_end_log(&workload, &calls) && pim_workload_step(&workload, WORKLOAD_CHECK);
    for (size_t index = 0; ok && index < calls.count && index < LONE_CALLS; index++) {
        costs->blocks[index] = calls.items[index].logged.block;
        costs->dpu_seconds += pim_seconds(calls.items[index].logged.cycles);
    }
    costs->metadata_bytes = ok ? workload.io->stats.metadata_bytes : 0;
    free(calls.items);
    pim_dpu_destroy(workload.dpu);
    pim_program_close(program);
    return ok;
}

static bool run_on_host(size_t dpu, void *context, pim_error_t *error)
{
    const costs_t *costs = context;
    uint32_t blocks[LONE_CALLS];
    return (pim_host_allocate(LONE_BYTES, LONE_CALLS, blocks, &costs->host_seconds[dpu]) &&
            memcmp(blocks, costs->blocks, sizeof blocks) == 0) ||
           pim_fail(error, "the host and the DPU gave different blocks");
}

/* Each thread takes every HOST_THREADS-th heap, and the slowest thread counts. */
static double host_seconds(const costs_t *costs, uint32_t dpus)
{
    double threads[HOST_THREADS] = {0};
    double slowest = 0;
    for (uint32_t dpu = 0; dpu < dpus; dpu++) {
        threads[dpu % HOST_THREADS] += costs->host_seconds[dpu];
        slowest = fmax(slowest, threads[dpu % HOST_THREADS]);
    }
    return slowest;
}

/* The time of the transfers for one exchange with the DPUs, which serves `calls` mallocs. If the
 * metadata is not where the allocator runs, it is sent there and back. */
static double exchange_seconds(const costs_t *costs, const placement_t *placement, uint32_t dpus,
                               uint32_t calls)
{
    double seconds =
        placement->host_executes ? pim_transfer_seconds(true, dpus, calls * POINTER_BYTES) : 0;
    if (placement->host_has_metadata != placement->host_executes) {
        seconds += pim_transfer_seconds(true, dpus, costs->metadata_bytes) +
                   pim_transfer_seconds(false, dpus, costs->metadata_bytes);
    }
    return seconds;
}

static void add_row(const costs_t *costs, const placement_t *placement, uint32_t dpus, cJSON *rows)
{
    double compute = placement->host_executes ? host_seconds(costs, dpus) : costs->dpu_seconds;
    double transfer = LONE_CALLS * exchange_seconds(costs, placement, dpus, 1);
    cJSON *row = pim_row(rows, DESIGN, 1);
    cJSON_AddStringToObject(row, "placement", placement->name);
    pim_row_add(row, "dpus", dpus);
    pim_row_add(row, "compute_ms", 1e3 * compute);
    pim_row_add(row, "transfer_ms", 1e3 * transfer);
    pim_row_add(row, "total_ms", 1e3 * (compute + transfer));
    pim_row_add(row, "batched_total_ms",
                1e3 * (compute + exchange_seconds(costs, placement, dpus, LONE_CALLS)));
}

static pim_outcome_t run_design_space(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    if (request->tasklets > 1 || request->designs[0] != pim_design_named(DESIGN) ||
        request->designs[1] != NULL) {
        pim_set_error(error, "bench design-space runs " DESIGN " on one tasklet");
        return PIM_BAD_INPUT;
    }
    uint32_t most = request->dpus != 0 ? request->dpus : PIM_PAPER_DPUS;
    costs_t costs = {.host_seconds = pim_zalloc(most, sizeof *costs.host_seconds)};
    bool ok = run_on_dpu(&costs, error) && pim_run_tasks("heaps", most, run_on_host, &costs, error);
    for (size_t index = 0; ok && index < sizeof placements / sizeof placements[0]; index++) {
        for (uint32_t dpus = 1; dpus < 2 * most; dpus *= 2) {
            add_row(&costs, &placements[index], dpus < most ? dpus : most, rows);
        }
    }
    pim_note(request,
             "Executed: one DPU, which stands for all, and the same code for each of %u "
             "heaps on this host, with the same blocks as the result.",
             most);
    pim_note(request,
             "Host compute is this machine's processor time, shared out to an assumed %u "
             "threads; it varies from run to run.",
             HOST_THREADS);
    pim_note(request,
             "Transfers are modelled: one exchange a call, or for the batched total one for "
             "all. A heap has %u bytes of metadata.",
             costs.metadata_bytes);
    free(costs.host_seconds);
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

const pim_experiment_t pim_bench_design_space = {
    .name = "design-space",
    .caption = "128 requests of 32 B on every DPU, for each placement; milliseconds for all 128",
    .designs = DESIGN,
    .run = run_design_space};
