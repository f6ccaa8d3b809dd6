/* A malloc and its free, by size: the heap's designs beside a bump pointer, and slabs beside the
 * free lists that they replace. */
#include "kernels/sizes.h"

#include "pairs.h"
#include "platform/random.h"

#include <math.h>
#include <string.h>

#define SMALLEST 16u
#define LARGEST (16u << 10)
#define POWERS 11u
#define SIZES (3 * POWERS - 1)
#define SMALL_BYTES 512u

/* The nodes of a public B-tree for DPUs, cmuparlay/PIM-tree. */
static const uint32_t node_sizes[] = {24, 56, 136, 288};
#define NODE_SIZES (sizeof node_sizes / sizeof node_sizes[0])

static const char *const pattern_names[PIM_PATTERNS] = {"first batch", "later batch", "churn"};

/* One allocator at one size. */
typedef struct {
    const pim_program_t *program;
    const pim_rival_t *rival; /* NULL for a design of the heap */
    uint32_t tasklets;
    uint32_t size;
    size_t patterns;
    pim_pair_t pairs[PIM_PATTERNS];
} cell_t;

/* One allocator at several. */
typedef struct {
    const char *name;
    size_t count;
    cell_t cells[SIZES];
} series_t;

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

static bool measure_cell(size_t index, void *cells, pim_error_t *error)
{
    cell_t *cell = (cell_t *)cells + index;
    bool checked = cell->rival != &pim_no_allocator;
    return pim_pairs_run(cell->program, cell->size, cell->patterns, checked, cell->pairs, error);
}

static void add_rows(const series_t *series, const series_t *loops, cJSON *rows)
{
    bool frees = series->cells->rival != &pim_bump_pointer;
    for (size_t pattern = 0; pattern < series->cells->patterns; pattern++) {
        for (size_t index = 0; index < series->count; index++) {
            const cell_t *cell = &series->cells[index];
            const pim_pair_t *pair = &cell->pairs[pattern];
            const pim_pair_t *loop = &loops->cells[index].pairs[pattern];
            double cycles = frees ? pair->pair_cycles : pair->malloc_cycles;
            cJSON *row = pim_row(rows, series->name, cell->tasklets);
            cJSON_AddStringToObject(row, "pattern", pattern_names[pattern]);
            pim_row_add(row, "size", cell->size);
            pim_row_add(row, "malloc_cycles", pair->malloc_cycles);
            pim_row_add(row, "free_cycles", frees ? pair->free_cycles : PIM_NO_VALUE);
            pim_row_add(row, "pair_cycles", cycles);
            pim_row_add(row, "net_cycles",
                        cycles - (frees ? loop->pair_cycles : loop->malloc_cycles));
        }
    }
}

/* What is the same for every allocator of a comparison. */
typedef struct {
    const uint32_t *sizes;
    size_t count;
    size_t patterns;
    uint32_t tasklets;
    series_t loops; /* with no allocator in them */
    cJSON *rows;
    pim_error_t *error;
} comparison_t;

static bool serves_one_size(const pim_rival_t *rival)
{
    return rival != NULL && rival != &pim_bump_pointer && rival != &pim_no_allocator;
}

/* Of a rival, or if that is NULL of a design. */
static bool measure(const comparison_t *comparison, const pim_rival_t *rival,
                    const pim_design_t *design, series_t *series)
{
    const char *files = rival == &pim_bump_pointer ? "sizes.c bump.c" : "sizes.c";
    pim_program_t *programs[SIZES] = {NULL};
    bool ok = true;
    *series =
        (series_t){.name = rival != NULL ? rival->name : design->name, .count = comparison->count};
    for (size_t index = 0; ok && index < comparison->count; index++) {
        uint32_t size = comparison->sizes[index];
        uint32_t tasklets = comparison->tasklets;
        size_t own = serves_one_size(rival) ? index : 0;
        if (own == index) {
            programs[own] =
                rival != NULL ? pim_rival_build(rival, files, "", size, tasklets, comparison->error)
                              : pim_kernel_build(files, "", design, tasklets, comparison->error);
        }
        series->cells[index] =
            (cell_t){programs[own], rival, tasklets, size, comparison->patterns, {{0, 0, 0}}};
        ok = programs[own] != NULL;
    }
    ok = ok &&
         pim_run_tasks(series->name, series->count, measure_cell, series->cells, comparison->error);
    for (size_t index = 0; index < comparison->count; index++) {
        pim_program_close(programs[index]);
    }
    return ok;
}

static bool compare(const comparison_t *comparison, const pim_rival_t *rival,
                    const pim_design_t *design)
{
    series_t series;
    bool ok = measure(comparison, rival, design, &series);
    if (ok) {
        add_rows(&series, &comparison->loops, comparison->rows);
    }
    return ok;
}

static bool compare_heaps(const pim_request_t *request, uint32_t tasklets, cJSON *rows,
                          pim_error_t *error)
{
    uint32_t sizes[SIZES];
    choose_sizes(request->seed, sizes);
    comparison_t all = {sizes, SIZES, 1, tasklets, .rows = rows, .error = error};
    bool ok = measure(&all, &pim_no_allocator, NULL, &all.loops) &&
              compare(&all, &pim_bump_pointer, NULL);
    for (const pim_design_t *const *design = request->designs; ok && *design != NULL; design++) {
        ok = compare(&all, NULL, *design);
    }
    return ok;
}

static bool compare_slabs(uint32_t tasklets, cJSON *rows, pim_error_t *error)
{
    comparison_t all = {node_sizes, NODE_SIZES,   PIM_PATTERNS,
                        tasklets,   .rows = rows, .error = error};
    bool ok = measure(&all, &pim_no_allocator, NULL, &all.loops);
    for (size_t index = 0; ok && index < PIM_NODE_ALLOCATORS; index++) {
        ok = compare(&all, &pim_node_allocators[index], NULL);
    }
    return ok;
}

static pim_outcome_t run_sizes(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    static const uint32_t default_tasklets[] = {1, 16};
    const uint32_t *tasklets = request->tasklets != 0 ? &request->tasklets : default_tasklets;
    size_t counts = request->tasklets != 0 ? 1 : 2;
    bool ok = true;
    for (size_t index = 0; ok && request->designs[0] != NULL && index < counts; index++) {
        ok = compare_heaps(request, tasklets[index], rows, error);
    }
    for (size_t index = 0; ok && request->slab && index < counts; index++) {
        ok = compare_slabs(tasklets[index], rows, error);
    }
    pim_note(request, "A batch is %u blocks a tasklet, or 512 KB. Net cycles leave out the loop.",
             SIZES_MAX_BLOCKS);
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

/* ---- The summary: a row for each allocator, tasklet count and pattern ---- */

static double number(const cJSON *row, const char *key)
{
    return cJSON_GetObjectItem(row, key)->valuedouble;
}

static const char *text(const cJSON *row, const char *key)
{
    return cJSON_GetObjectItem(row, key)->valuestring;
}

static bool same_group(const cJSON *a, const cJSON *b)
{
    return strcmp(text(a, "design"), text(b, "design")) == 0 &&
           strcmp(text(a, "pattern"), text(b, "pattern")) == 0 &&
           number(a, "tasklets") == number(b, "tasklets");
}

/* Of the group that starts at `first`, over its sizes up to `most_bytes`. */
static double geometric_mean(const cJSON *first, const char *key, double most_bytes)
{
    double logs = 0;
    double count = 0;
    for (const cJSON *row = first; row != NULL && same_group(row, first); row = row->next) {
        if (number(row, "size") <= most_bytes) {
            logs += log(number(row, key));
            count++;
        }
    }
    return exp(logs / count);
}

/* Gives the row after the group. */
static const cJSON *add_means(const cJSON *first, cJSON *summary)
{
    double least = HUGE_VAL;
    double most = 0;
    const cJSON *row = first;
    for (; row != NULL && same_group(row, first); row = row->next) {
        least = fmin(least, number(row, "pair_cycles"));
        most = fmax(most, number(row, "pair_cycles"));
    }
    cJSON *means = pim_row(summary, text(first, "design"), (uint32_t)number(first, "tasklets"));
    cJSON_AddStringToObject(means, "pattern", text(first, "pattern"));
    pim_row_add(means, "geometric_mean", geometric_mean(first, "pair_cycles", LARGEST * 2));
    pim_row_add(means, "up_to_512_bytes", geometric_mean(first, "pair_cycles", SMALL_BYTES));
    pim_row_add(means, "least", least);
    pim_row_add(means, "most", most);
    pim_row_add(means, "net_mean", geometric_mean(first, "net_cycles", LARGEST * 2));
    return row;
}

static void summarise(const cJSON *rows, cJSON *summary)
{
    for (const cJSON *row = rows->child; row != NULL;) {
        row = add_means(row, summary);
    }
}

const pim_experiment_t pim_bench_sizes = {.name = "sizes",
                                          .caption =
                                              "a malloc and its free, by size; modelled DPU cycles",
                                          .designs = "fast,hwsw,slab",
                                          .run = run_sizes,
                                          .summarise = summarise};
