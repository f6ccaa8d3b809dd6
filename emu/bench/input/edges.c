#include "edges.h"

#include "platform/random.h"

#include <stdlib.h>

bool pim_edges_fit(uint64_t count, pim_error_t *error)
{
    return count <= PIM_MAX_EDGES ||
           pim_fail(error, "a graph may have at most %u edges", PIM_MAX_EDGES);
}

static void number_batch(pim_edges_t *edges)
{
    for (uint32_t index = 0; index < edges->batched; index++) {
        pim_ids_expect(&edges->ids, edges->batch[index][0]);
        pim_ids_expect(&edges->ids, edges->batch[index][1]);
    }
    for (uint32_t index = 0; index < edges->batched; index++) {
        graph_edge_t *edge = &edges->graph.edges[edges->graph.count - edges->batched + index];
        edge->source = pim_ids_number(&edges->ids, edges->batch[index][0]);
        edge->target = pim_ids_number(&edges->ids, edges->batch[index][1]);
    }
    edges->batched = 0;
    edges->graph.vertices = edges->ids.count;
}

bool pim_edges_add(pim_edges_t *edges, uint64_t source, uint64_t target, pim_error_t *error)
{
    pim_graph_t *graph = &edges->graph;
    if (!pim_edges_fit(graph->count + 1, error)) {
        return false;
    }
    if (graph->count == edges->room) {
        edges->room = 2 * edges->room + 1;
        graph->edges = pim_regrow(graph->edges, edges->room, sizeof *graph->edges);
    }
    graph->count++;
    edges->batch[edges->batched][0] = source;
    edges->batch[edges->batched++][1] = target;
    if (edges->batched == PIM_BATCH_EDGES) {
        number_batch(edges);
    }
    return true;
}

void pim_edges_end(pim_edges_t *edges)
{
    number_batch(edges);
    free(edges->ids.slots);
    edges->ids.slots = NULL;
}

static uint64_t hash_of(uint32_t source, uint32_t target)
{
    pim_random_t mixer = pim_random_seeded((uint64_t)source << 32 | target);
    return pim_random_next(&mixer);
}

/* Compares the sum of the edges' hashes with that of their reverses, which needs no sorting and no
 * memory. The chance that the sums agree by accident is 1 in 2^64. */
bool pim_graph_is_symmetric(const pim_graph_t *graph)
{
    uint64_t forward = 0;
    uint64_t backward = 0;
    for (uint32_t index = 0; index < graph->count; index++) {
        forward += hash_of(graph->edges[index].source, graph->edges[index].target);
        backward += hash_of(graph->edges[index].target, graph->edges[index].source);
    }
    return forward == backward;
}

bool pim_graph_mirror(pim_graph_t *graph, pim_error_t *error)
{
    uint32_t count = graph->count;
    for (uint32_t index = 0; index < graph->count; index++) {
        count += graph->edges[index].source != graph->edges[index].target;
    }
    if (!pim_edges_fit(count, error)) {
        return false;
    }
    graph->edges = pim_regrow(graph->edges, count + 1, sizeof *graph->edges);
    for (uint32_t from = graph->count, to = count; from != 0;) {
        graph_edge_t edge = graph->edges[--from];
        if (edge.source != edge.target) {
            graph->edges[--to] = (graph_edge_t){edge.target, edge.source};
        }
        graph->edges[--to] = edge;
    }
    graph->count = count;
    return true;
}

/* `numbers` has each old vertex's new number plus 1, or 0 until it appears. */
static uint32_t renumbered(pim_graph_t *graph, uint32_t *numbers, uint32_t vertex)
{
    if (numbers[vertex] == 0) {
        numbers[vertex] = ++graph->vertices;
    }
    return numbers[vertex] - 1;
}

void pim_graph_drop_first(pim_graph_t *graph)
{
    uint32_t *numbers = pim_zalloc(graph->vertices, sizeof *numbers);
    graph->vertices = 0;
    graph->count--;
    for (uint32_t index = 0; index < graph->count; index++) {
        graph->edges[index].source = renumbered(graph, numbers, graph->edges[index + 1].source);
        graph->edges[index].target = renumbered(graph, numbers, graph->edges[index + 1].target);
    }
    free(numbers);
}
