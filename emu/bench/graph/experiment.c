/* The paper's Figures 3, 11 and 17: adding edges to a graph, in each layout. */
#include "update.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TIMELINE_POINTS 400u

/* To show how the cost grows with the graph, the median DPU's update is repeated with 1, 4 and 16
 * copies of its existing graph. A step is left out if it would have too many edges and vertices. */
#define GROWTH_STEPS 3u
#define GROWTH_MAX_ITEMS 100000u
static const uint32_t growth_copies[GROWTH_STEPS] = {1, 4, 16};
static const char *const growth_keys[GROWTH_STEPS] = {"cycles_at_1x", "cycles_at_4x",
                                                      "cycles_at_16x"};

/* One layout on one design. */
typedef struct {
    const pim_partition_t *partition;
    const pim_design_t *design;
    uint32_t dpus; /* how many are executed */
    pim_update_plan_t plan;
    pim_update_t *updates; /* one for each growth step, and then one for each DPU */
} run_t;

static bool update_one(size_t index, void *context, pim_error_t *error)
{
    const run_t *run = context;
    pim_update_plan_t plan = run->plan;
    pim_update_t *update = &run->updates[index];
    if (index >= GROWTH_STEPS) {
        plan.check_heap = index == GROWTH_STEPS;
        return pim_update_run(&plan, &run->partition->shares[index - GROWTH_STEPS], update, error);
    }
    const pim_share_t *share = pim_typical_share(run->partition);
    uint32_t items = share->existing + share->fresh + share->vertices;
    if (items * growth_copies[index] > GROWTH_MAX_ITEMS) {
        update->cycles = PIM_NO_VALUE;
        return true;
    }
    pim_share_t large = pim_share_enlarged(share, growth_copies[index]);
    bool ok = pim_update_run(&plan, &large, update, error);
    free(large.edges);
    return ok;
}

static void add_call_series(cJSON *row, const pim_calls_t *calls, uint32_t tasklets)
{
    double sums[PIM_TIMED_TASKLETS] = {0};
    size_t stride = calls->count / TIMELINE_POINTS + 1;
    cJSON *timeline = cJSON_CreateArray();
    for (size_t index = 0; index < calls->count; index++) {
        const pim_call_t *call = &calls->items[index];
        sums[call->tasklet] += call->logged.cycles;
        if (index % stride == 0) {
            double point[] = {call->logged.start, call->logged.cycles};
            cJSON_AddItemToArray(timeline, cJSON_CreateDoubleArray(point, 2));
        }
    }
    cJSON_AddItemToObject(row, "tasklet_malloc_cycles",
                          cJSON_CreateDoubleArray(sums, calls->count != 0 ? (int)tasklets : 0));
    cJSON_AddItemToObject(row, "timeline", timeline);
}

/* DPUs work side by side, so the slowest one's cycles stand for all. The rest is summed. */
static pim_update_t combine(const run_t *run, const pim_calls_t **most_calls, double *fresh)
{
    pim_update_t all = {0};
    *most_calls = &run->updates[GROWTH_STEPS].calls;
    for (uint32_t dpu = 0; dpu < run->dpus; dpu++) {
        const pim_update_t *update = &run->updates[GROWTH_STEPS + dpu];
        all.cycles = fmax(all.cycles, update->cycles);
        all.dma_bytes += update->dma_bytes;
        all.executed += update->executed;
        *fresh += run->partition->shares[dpu].fresh;
        for (int activity = 0; activity < PIM_ACTIVITIES; activity++) {
            all.account.cycles[activity] += update->account.cycles[activity];
        }
        pim_calls_append(&all.calls, &update->calls);
        *most_calls = update->calls.count > (*most_calls)->count ? &update->calls : *most_calls;
    }
    return all;
}

/* `*csr_cycles` is 0 until the csr layout has run. */
static void fill_row(const pim_request_t *request, const run_t *run, double *csr_cycles, cJSON *row)
{
    const pim_partition_t *partition = run->partition;
    const pim_calls_t *most_calls;
    double fresh = 0;
    pim_update_t all = combine(run, &most_calls, &fresh);
    if (run->plan.layout == PIM_CSR) {
        *csr_cycles = all.cycles;
    }
    if (all.executed < fresh) {
        pim_note(request,
                 "Extrapolated: csr inserted %u of those DPUs' %.0f new edges, and its "
                 "figures are scaled up in proportion.",
                 all.executed, fresh);
    }
    cJSON_AddStringToObject(row, "layout", pim_layout_names[run->plan.layout]);
    pim_row_add(row, "dpus", partition->dpus);
    pim_row_add(row, "edges", partition->edges);
    pim_row_add(row, "new_edges", partition->fresh);
    pim_row_add(row, "cycles", round(all.cycles));
    pim_row_add(row, "edges_per_second", round(partition->fresh / pim_seconds(all.cycles)));
    pim_row_add(row, "x_csr", *csr_cycles != 0 ? *csr_cycles / all.cycles : PIM_NO_VALUE);
    pim_row_add(row, "dma_bytes", round(all.dma_bytes));
    pim_row_add_time_shares(row, &all.account);
    for (size_t step = 0; step < GROWTH_STEPS; step++) {
        pim_row_add(row, growth_keys[step], round(run->updates[step].cycles));
    }
    pim_row_add_calls(row, &all.calls, run->design);
    add_call_series(row, most_calls, run->plan.program->tasklets);
    free(all.calls.items);
}

static bool measure(const pim_request_t *request, run_t *run, const pim_design_t *design,
                    double *csr_cycles, cJSON *rows, pim_error_t *error)
{
    uint32_t tasklets = pim_case_tasklets(request);
    const char *name = pim_layout_has_heap(run->plan.layout) ? design->name : "static";
    pim_program_t *program = pim_update_build(run->plan.layout, design, tasklets, error);
    if (program == NULL) {
        return false;
    }
    size_t count = GROWTH_STEPS + run->dpus;
    char *label = pim_format("%s, %s", pim_layout_names[run->plan.layout], name);
    run->design = design;
    run->plan.program = program;
    run->updates = pim_zalloc(count, sizeof *run->updates);
    bool ok = pim_run_tasks(label, count, update_one, run, error);
    if (ok) {
        fill_row(request, run, csr_cycles, pim_row(rows, name, tasklets));
    } else {
        pim_add_error(error, " (%s)", label);
    }
    for (size_t index = 0; index < count; index++) {
        free(run->updates[index].calls.items);
    }
    free(run->updates);
    free(label);
    pim_program_close(program);
    return ok;
}

/* A layout without a heap is run once, and the others on each allocator. A slab cannot run arrays,
 * which need blocks of many sizes. */
static bool measure_layout(const pim_request_t *request, run_t *run, double *csr_cycles,
                           cJSON *rows, pim_error_t *error)
{
    if (!pim_layout_has_heap(run->plan.layout)) {
        return measure(request, run, pim_designs, csr_cycles, rows, error);
    }
    const pim_design_t *allocators[PIM_MAX_DESIGNS + 2];
    pim_list_allocators(request, allocators);
    bool ok = true;
    for (const pim_design_t *const *design = allocators; ok && *design != NULL; design++) {
        if (*design != &pim_slab_as_design || run->plan.layout == PIM_LIST) {
            ok = measure(request, run, *design, csr_cycles, rows, error);
        }
    }
    return ok;
}

static bool measure_all(const pim_request_t *request, const pim_partition_t *partition,
                        unsigned layouts, cJSON *rows, pim_error_t *error)
{
    run_t run = {.partition = partition, .dpus = partition->updated};
    if (request->sample != 0 && request->sample < run.dpus) {
        run.dpus = request->sample;
        pim_note(request,
                 "Executed and verified: the %u of %u DPUs with the most new edges. The "
                 "others are taken to be no slower, and are in no sum.",
                 run.dpus, partition->dpus);
    } else {
        pim_note(request, "Executed and verified: every DPU that gets a new edge, %u of %u.",
                 run.dpus, partition->dpus);
    }
    double csr_cycles = 0;
    bool ok = true;
    for (pim_layout_t layout = PIM_CSR; ok && layout < PIM_LAYOUTS; layout++) {
        run.plan.layout = layout;
        if ((layouts & (1u << layout)) != 0) {
            ok = measure_layout(request, &run, &csr_cycles, rows, error);
        }
    }
    return ok;
}

/* A bit for each layout in a list separated by commas; 0 if one is unknown. */
static unsigned parse_layouts(const char *list)
{
    pim_words_t names = pim_words_between_commas(list);
    unsigned layouts = 0;
    for (size_t index = 0; index < names.count; index++) {
        unsigned layout = 0;
        while (layout < PIM_LAYOUTS && strcmp(pim_layout_names[layout], names.items[index]) != 0) {
            layout++;
        }
        layouts |= 1u << layout;
    }
    pim_words_free(&names);
    return layouts >> PIM_LAYOUTS == 0 ? layouts : 0;
}

static pim_outcome_t run_graph(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    unsigned layouts = request->layout != NULL ? parse_layouts(request->layout) : ~0u;
    if (layouts == 0) {
        pim_set_error(error, "--layout takes csr, csr-merge, list or array, not '%s'",
                      request->layout);
        return PIM_BAD_INPUT;
    }
    if (layouts == 1u << PIM_ARRAY && request->designs[0] == NULL) {
        pim_set_error(error, "a slab serves one size, so it runs --layout list, not array");
        return PIM_BAD_INPUT;
    }
    pim_partition_t partition;
    pim_outcome_t outcome = PIM_BAD_INPUT;
    if (pim_partition_open(request, &partition, error)) {
        outcome =
            measure_all(request, &partition, layouts, rows, error) ? PIM_SUCCEEDED : PIM_RUN_FAILED;
    }
    pim_partition_free(&partition);
    return outcome;
}

const pim_experiment_t pim_bench_graph = {
    .name = "graph",
    .caption = "a third of the edges added to the rest; modelled cycles of the slowest DPU",
    .takes_file = true,
    .run = run_graph};
