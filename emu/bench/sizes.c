/* A malloc and its free, by size, beside a bump pointer. */
#include "kernels/sizes.h"

#include "bench.h"
#include "platform/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SMALLEST 16u
#define LARGEST (16u << 10)
#define POWERS 11u
#define SIZES (3 * POWERS - 1)
#define SMALL_BYTES 512u

/* A tasklet's batch of large blocks is cut to this, so that 24 fit the heap even if rounded up. */
#define BATCH_BYTES (512u << 10)

/* One size, on one program. */
typedef struct {
    const pim_program_t *program;
    bool frees;
    uint32_t size;
    double malloc_cycles;
    double free_cycles;
} cell_t;

/* Each power of two, that plus 8, and a size between that and the next power. */
static void choose_sizes(uint64_t seed, uint32_t sizes[SIZES])
{
    pim_random_t random = pim_random_seeded(seed);
    for (uint32_t power = SMALLEST; power <= LARGEST; power *= 2) {
        *sizes++ = power;
        *sizes++ = power + 8;
        if (power != LARGEST) {
            *sizes++ = power + 9 + pim_random_below(&random, power - 9);
        }
    }
}

static int ascending(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a;
    uint32_t second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static bool blocks_sound(const sizes_t *input, const sizes_result_t *results, uint32_t tasklets,
                         pim_error_t *error)
{
    uint32_t blocks[PIM_TIMED_TASKLETS * SIZES_MAX_BLOCKS];
    size_t count = 0;
    for (uint32_t id = 0; id < tasklets; id++, count += input->blocks) {
        memcpy(blocks + count, results[id].blocks, input->blocks * sizeof *blocks);
    }
    qsort(blocks, count, sizeof *blocks, ascending);
    uint32_t first_free = 1;
    for (size_t index = 0; index < count; index++) {
        if (blocks[index] < first_free || blocks[index] % 8 != 0) {
            return pim_fail(error, "the block at 0x%x is NULL, misaligned or overlaps another",
                            blocks[index]);
        }
        first_free = blocks[index] + input->size;
    }
    return true;
}

/* From the first tasklet's start to the last one's end. */
static double elapsed(const sizes_result_t *results, uint32_t tasklets)
{
    uint32_t start = UINT32_MAX;
    uint32_t end = 0;
    for (uint32_t id = 0; id < tasklets; id++) {
        start = results[id].start < start ? results[id].start : start;
        end = results[id].end > end ? results[id].end : end;
    }
    return end - start;
}

static bool launch(pim_dpu_t *dpu, sizes_t *input, uint32_t step, pim_error_t *error)
{
    input->step = step;
    return pim_dpu_launch(dpu, 0, error);
}

static bool run_batch(cell_t *cell, pim_dpu_t *dpu, pim_error_t *error)
{
    uint32_t tasklets = cell->program->tasklets;
    sizes_t *input = pim_dpu_variable(dpu, "sizes", sizeof *input);
    const sizes_result_t *results = pim_dpu_variable(dpu, "results", sizeof *results);
    uint32_t fitting = BATCH_BYTES / cell->size;
    input->size = cell->size;
    input->blocks = fitting < SIZES_MAX_BLOCKS ? fitting : SIZES_MAX_BLOCKS;
    if (!launch(dpu, input, SIZES_INIT, error) || !launch(dpu, input, SIZES_ALLOCATE, error) ||
        !blocks_sound(input, results, tasklets, error)) {
        return false;
    }
    cell->malloc_cycles = elapsed(results, tasklets) / input->blocks;
    if (!cell->frees) {
        return true;
    }
    if (!launch(dpu, input, SIZES_FREE, error)) {
        return false;
    }
    cell->free_cycles = elapsed(results, tasklets) / input->blocks;
    return launch(dpu, input, SIZES_CHECK, error);
}

static bool measure(size_t index, void *cells, pim_error_t *error)
{
    cell_t *cell = (cell_t *)cells + index;
    pim_error_t cause;
    pim_dpu_t *dpu = pim_dpu_create(cell->program, &cause);
    bool ok = dpu != NULL && run_batch(cell, dpu, &cause);
    pim_dpu_destroy(dpu);
    return ok || pim_fail(error, "%u bytes: %s", cell->size, cause.text);
}

/* A NULL design is the bump pointer. */
static bool add_rows(const pim_design_t *design, uint32_t tasklets, const uint32_t sizes[SIZES],
                     cJSON *rows, pim_error_t *error)
{
    bool frees = design != NULL;
    const char *name = frees ? design->name : "bump";
    pim_program_t *program = pim_kernel_build("sizes.c bump.c", frees ? "" : "-DBUMP",
                                              frees ? design : pim_designs, tasklets, error);
    cell_t cells[SIZES];
    for (size_t index = 0; index < SIZES; index++) {
        cells[index] = (cell_t){.program = program, .frees = frees, .size = sizes[index]};
    }
    bool ok = program != NULL && pim_run_tasks(name, SIZES, measure, cells, error);
    for (const cell_t *cell = cells; ok && cell != cells + SIZES; cell++) {
        cJSON *row = pim_row(rows, name, tasklets);
        pim_row_add(row, "size", cell->size);
        pim_row_add(row, "malloc_cycles", cell->malloc_cycles);
        pim_row_add(row, "free_cycles", frees ? cell->free_cycles : PIM_NO_VALUE);
        pim_row_add(row, "pair_cycles", cell->malloc_cycles + cell->free_cycles);
    }
    pim_program_close(program);
    return ok;
}

static pim_outcome_t run_sizes(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    static const uint32_t default_tasklets[] = {1, 16};
    uint32_t sizes[SIZES];
    choose_sizes(request->seed, sizes);
    bool ok = true;
    for (size_t index = 0; ok && index < (request->tasklets != 0 ? 1u : 2u); index++) {
        uint32_t tasklets = request->tasklets != 0 ? request->tasklets : default_tasklets[index];
        ok = add_rows(NULL, tasklets, sizes, rows, error);
        for (const pim_design_t *const *design = request->designs; ok && *design != NULL;
             design++) {
            ok = add_rows(*design, tasklets, sizes, rows, error);
        }
    }
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

static double number(const cJSON *row, const char *key)
{
    return cJSON_GetObjectItem(row, key)->valuedouble;
}

/* Sums up the SIZES rows from `row` on, and gives the row after them. */
static const cJSON *add_means(const cJSON *row, cJSON *summary)
{
    cJSON *means = pim_row(summary, cJSON_GetObjectItem(row, "design")->valuestring,
                           (uint32_t)number(row, "tasklets"));
    double logs = 0;
    double small_logs = 0;
    double small_sizes = 0;
    double least = HUGE_VAL;
    double most = 0;
    for (size_t index = 0; index < SIZES; index++, row = row->next) {
        double cycles = number(row, "pair_cycles");
        logs += log(cycles);
        least = fmin(least, cycles);
        most = fmax(most, cycles);
        if (number(row, "size") <= SMALL_BYTES) {
            small_logs += log(cycles);
            small_sizes++;
        }
    }
    size_t all_sizes = SIZES;
    pim_row_add(means, "geometric_mean", exp(logs / (double)all_sizes));
    pim_row_add(means, "up_to_512_bytes", exp(small_logs / small_sizes));
    pim_row_add(means, "least", least);
    pim_row_add(means, "most", most);
    return row;
}

static void summarise(const cJSON *rows, cJSON *summary)
{
    for (const cJSON *row = rows->child; row != NULL;) {
        row = add_means(row, summary);
    }
}

const pim_experiment_t pim_bench_sizes = {
    .name = "sizes",
    .caption = "a batch of mallocs on a new heap, then their frees; modelled DPU cycles a call",
    .designs = "fast,hwsw",
    .run = run_sizes,
    .summarise = summarise};
