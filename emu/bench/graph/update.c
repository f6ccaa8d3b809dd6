#include "update.h"

#include <string.h>

/* Inserting into a CSR is slow to emulate, so the work that is executed has a budget. Its unit is
 * the time to pass over one vertex, in which the emulator can move about 16 edges. */
#define EDGES_LIKE_A_VERTEX 16u
#define INSERTION_BUDGET (1u << 24)
#define FEWEST_INSERTIONS 256u

const char *const pim_layout_names[PIM_LAYOUTS] = {"csr", "csr-merge", "list", "array"};

pim_program_t *pim_update_build(pim_layout_t layout, const pim_design_t *design, uint32_t tasklets,
                                pim_error_t *error)
{
    static const char *const recipes[PIM_LAYOUTS][2] = {
        [PIM_CSR] = {"graph_insert.c", ""},
        [PIM_CSR_MERGE] = {"graph_merge.c", "-DSTACK_SIZE_DEFAULT=2048"},
        [PIM_LIST] = {"graph_dynamic.c workload.c", ""},
        [PIM_ARRAY] = {"graph_dynamic.c workload.c", "-DARRAYS"},
    };
    return pim_workload_build(recipes[layout][0], recipes[layout][1], design, GRAPH_BLOCK_BYTES,
                              tasklets, error);
}

static uint32_t edges_to_execute(pim_layout_t layout, const pim_share_t *share)
{
    uint32_t limit = INSERTION_BUDGET /
                     (share->vertices + (share->existing + share->fresh) / EDGES_LIKE_A_VERTEX);
    limit = limit > FEWEST_INSERTIONS ? limit : FEWEST_INSERTIONS;
    return layout == PIM_CSR && limit < share->fresh ? limit : share->fresh;
}

static void give_edges(const pim_workload_t *workload, const pim_share_t *share, uint32_t first,
                       uint32_t count, uint32_t lists)
{
    graph_t *graph = pim_dpu_variable(workload->dpu, "graph", sizeof *graph);
    graph->vertices = share->vertices;
    graph->share = ((share->vertices + lists - 1) / lists + 1) & ~1u;
    graph->edges = share->existing;
    pim_grouped_t input = pim_group_edges(share->edges + first, count, lists, graph->share);
    memcpy(graph->lists, input.starts, (lists + 1) * sizeof *input.starts);
    memcpy(workload->mram + GRAPH_INPUT_AT, input.edges, count * sizeof *input.edges);
    pim_grouped_free(&input);
}

static bool load_existing(const pim_workload_t *workload, const pim_share_t *share)
{
    if (workload->io != NULL) {
        give_edges(workload, share, 0, share->existing, workload->program->tasklets);
        return pim_workload_step(workload, GRAPH_BUILD) && pim_workload_start_log(workload);
    }
    pim_grouped_t csr = pim_group_edges(share->edges, share->existing, share->vertices, 1);
    memcpy(workload->mram + GRAPH_VERTICES_AT, csr.starts, (csr.groups + 1) * sizeof *csr.starts);
    memcpy(workload->mram + GRAPH_CSR_AT, csr.edges, share->existing * sizeof *csr.edges);
    pim_grouped_free(&csr);
    return true;
}

static bool insert_new(const pim_workload_t *workload, pim_layout_t layout,
                       const pim_share_t *share, pim_update_t *update)
{
    update->executed = edges_to_execute(layout, share);
    give_edges(workload, share, share->existing, update->executed,
               layout == PIM_CSR ? 1 : workload->program->tasklets);
    if (!pim_workload_step(workload, GRAPH_UPDATE)) {
        return false;
    }
    double scale = (double)share->fresh / update->executed;
    update->cycles = scale * (double)pim_workload_cycles(workload);
    update->dma_bytes = scale * (double)pim_dpu_counters(workload->dpu)->dma_bytes;
    pim_add_launch(&update->account, workload->dpu, workload->program);
    return true;
}

/* The heap must hold the graph's blocks and no others. */
static bool audit_heap(const pim_workload_t *workload, const pim_update_plan_t *plan,
                       const pim_grouped_t *expected, pim_update_t *update)
{
    if (!pim_workload_end_log(workload, &update->calls)) {
        return false;
    }
    uint64_t blocks = 0;
    update->heap.stats = workload->io->stats;
    for (uint32_t vertex = 0; vertex < expected->groups; vertex++) {
        uint32_t degree = expected->starts[vertex + 1] - expected->starts[vertex];
        bool list = plan->layout == PIM_LIST;
        uint64_t bytes = list ? pim_list_bytes(degree) : pim_array_bytes(degree);
        update->heap.requested_bytes += bytes;
        blocks += list ? bytes / GRAPH_BLOCK_BYTES : degree != 0;
    }
    if (update->heap.stats.live_blocks != blocks) {
        return pim_fail(workload->error, "the heap has %u live blocks, and the graph needs %u",
                        update->heap.stats.live_blocks, (uint32_t)blocks);
    }
    return !plan->check_heap || pim_workload_step(workload, WORKLOAD_CHECK);
}

bool pim_update_run(const pim_update_plan_t *plan, const pim_share_t *share, pim_update_t *update,
                    pim_error_t *error)
{
    pim_workload_t workload;
    *update = (pim_update_t){0};
    bool ok = pim_workload_open(&workload, plan->program, plan->prefill, error) &&
              load_existing(&workload, share) && insert_new(&workload, plan->layout, share, update);
    if (ok) {
        pim_grouped_t expected =
            pim_group_edges(share->edges, share->existing + update->executed, share->vertices, 1);
        ok = pim_graph_matches(workload.mram, plan->layout, &expected, error) &&
             (workload.io == NULL || audit_heap(&workload, plan, &expected, update));
        pim_grouped_free(&expected);
    }
    pim_dpu_destroy(workload.dpu);
    return ok;
}
