/* Allocators at work on a heap that is in use: each case frees a block and allocates another. */
#include "replay.h"
#include "util/random.h"

#include <stdlib.h>
#include <string.h>

#define WARM_UP_PAIRS 10000u
#define TIMED_PAIRS 10000u
#define MIN_SIZE 16u

typedef struct {
    const char *name;
    uint32_t live; /* blocks of all tasklets together; 0: one each */
    uint32_t max_size;
} case_t;

static const case_t cases[] = {
    {"pairs", 0, MIN_SIZE},
    {"10k of 16-2048", 10000, 2048},
    {"10k of 16-256", 10000, 256},
    {"100k of 16-256", 100000, 256},
};

static const uint32_t default_tasklets[] = {1, 11, 16, 24};

static void generate(const case_t *churn, const replay_t *plan, uint64_t seed,
                     replay_operation_t *out)
{
    pim_random_t random = pim_random_seeded(seed);
    for (uint32_t done = 0; done < plan->operations; done++) {
        uint32_t slot = done;
        if (done >= plan->slots) {
            slot = pim_random_below(&random, plan->slots);
            out[done++] = (replay_operation_t){REPLAY_FREE, slot};
        }
        out[done] = (replay_operation_t){
            MIN_SIZE + pim_random_below(&random, churn->max_size - MIN_SIZE + 1), slot};
    }
}

static void add_pairs(cJSON *row, const pim_kernel_t *kernel, const replay_t *plan)
{
    const uint8_t *kept = pim_dpu_bank(kernel->dpu)->bytes + REPLAY_CYCLES_AT;
    uint32_t pairs[TIMED_PAIRS];
    size_t count = 0;
    for (size_t id = 0; id < kernel->program->tasklets; id++) {
        for (uint32_t index = plan->untimed; index < plan->operations; index += 2) {
            uint64_t calls[2];
            memcpy(calls, kept + (id * plan->stride + index) * sizeof calls[0], sizeof calls);
            pairs[count++] = (uint32_t)(calls[0] + calls[1]);
        }
    }
    pim_row_add_latencies(row, pairs, count);
}

static bool measure(const pim_kernel_t *kernel, const case_t *churn, cJSON *row, pim_error_t *error)
{
    uint32_t tasklets = kernel->program->tasklets;
    replay_t plan = {.slots = churn->live != 0 ? churn->live / tasklets : 1, .keep_cycles = 1};
    plan.untimed = plan.slots + 2 * (WARM_UP_PAIRS / tasklets);
    plan.operations = plan.stride = plan.untimed + 2 * (TIMED_PAIRS / tasklets);
    replay_operation_t *operations = pim_zalloc((size_t)tasklets * plan.stride, sizeof *operations);
    for (uint32_t id = 0; id < tasklets; id++) {
        generate(churn, &plan, id + 1, operations + (size_t)id * plan.stride);
    }
    uint64_t cycles;
    bool ok = pim_replay(kernel, &plan, operations, &cycles, error);
    free(operations);
    if (ok) {
        cJSON_AddStringToObject(row, "case", churn->name);
        add_pairs(row, kernel, &plan);
    }
    return ok;
}

static pim_outcome_t run_churn(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    size_t counts =
        request->tasklets != 0 ? 1 : sizeof default_tasklets / sizeof default_tasklets[0];
    bool ok = true;
    for (const pim_design_t *const *design = request->designs; ok && *design != NULL; design++) {
        for (size_t count = 0; ok && count < counts; count++) {
            uint32_t tasklets =
                request->tasklets != 0 ? request->tasklets : default_tasklets[count];
            pim_kernel_t kernel;
            ok = pim_kernel_open(&kernel, "replay.c", "", *design, tasklets, error);
            for (size_t index = 0; ok && index < sizeof cases / sizeof cases[0]; index++) {
                ok = measure(&kernel, &cases[index], pim_row(rows, (*design)->name, tasklets),
                             error);
            }
            pim_kernel_close(&kernel);
        }
    }
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

const pim_experiment_t pim_bench_churn = {
    "churn",   "random replacement in a live set; modelled DPU cycles for a free and a malloc",
    false,     NULL,
    run_churn, NULL};
