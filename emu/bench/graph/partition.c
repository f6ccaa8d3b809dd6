#include "partition.h"

#include "bench/input/obtain.h"
#include "device/transfer.h"
#include "platform/random.h"

#include <inttypes.h>
#include <stdlib.h>

#define GENERATED_EDGES 65536u
#define NEW_ONE_IN 3u /* a third of the edges are new */

/* The default load. It is about what the paper's graph, loc-gowalla with both directions of each
 * edge, puts on each of its 512 DPUs. */
#define EDGES_A_DPU 4096u

/* A graph may use so much of the 32 MiB heap, which leaves room for metadata and thread caches.
 * Arrays count twice, because of the holes that they leave as they grow. */
#define USABLE_HEAP_BYTES (30u << 20)
#define ARRAY_ALLOWANCE 2u

uint64_t pim_list_bytes(uint32_t degree)
{
    return (uint64_t)((degree + GRAPH_BLOCK_EDGES - 1) / GRAPH_BLOCK_EDGES) * GRAPH_BLOCK_BYTES;
}

uint64_t pim_array_bytes(uint32_t degree)
{
    uint64_t edges = degree != 0 ? GRAPH_SMALLEST_ARRAY : 0;
    while (edges < degree) {
        edges *= 2;
    }
    return edges * sizeof(graph_edge_t);
}

/* Renumbers the vertices and reorders the edges, both at random. */
static void shuffle(pim_graph_t *graph, uint64_t seed)
{
    pim_random_t random = pim_random_seeded(~seed);
    uint32_t *numbers = pim_zalloc(graph->vertices, sizeof *numbers);
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
        uint32_t other = pim_random_below(&random, vertex + 1);
        numbers[vertex] = numbers[other];
        numbers[other] = vertex;
    }
    for (uint32_t index = 0; index < graph->count; index++) {
        graph_edge_t edge = graph->edges[index];
        uint32_t other = pim_random_below(&random, index + 1);
        graph->edges[index] = graph->edges[other];
        graph->edges[other] = (graph_edge_t){numbers[edge.source], numbers[edge.target]};
    }
    free(numbers);
}

static uint32_t vertices_each(const pim_graph_t *graph, uint32_t dpus)
{
    return ((graph->vertices + dpus - 1) / dpus + 1) & ~1u;
}

static bool fits(const pim_graph_t *graph, const uint32_t *degrees, uint32_t dpus)
{
    bool ok = vertices_each(graph, dpus) <= GRAPH_MAX_VERTICES;
    for (uint32_t dpu = 0; ok && dpu < dpus; dpu++) {
        uint64_t edges = 0;
        uint64_t lists = 0;
        uint64_t arrays = 0;
        for (uint32_t vertex = dpu; vertex < graph->vertices; vertex += dpus) {
            edges += degrees[vertex];
            lists += pim_list_bytes(degrees[vertex]);
            arrays += ARRAY_ALLOWANCE * pim_array_bytes(degrees[vertex]);
        }
        ok = edges <= GRAPH_MAX_EDGES && lists <= USABLE_HEAP_BYTES && arrays <= USABLE_HEAP_BYTES;
    }
    return ok;
}

static bool check_room(const pim_graph_t *graph, const char *name, uint32_t dpus,
                       pim_error_t *error)
{
    uint32_t *degrees = pim_zalloc(graph->vertices, sizeof *degrees);
    uint32_t largest = 0;
    for (uint32_t index = 0; index < graph->count; index++) {
        uint32_t degree = ++degrees[graph->edges[index].source];
        largest = degree > largest ? degree : largest;
    }
    bool possible = ARRAY_ALLOWANCE * pim_array_bytes(largest) <= USABLE_HEAP_BYTES;
    uint32_t needed = dpus;
    while (possible && needed <= PIM_MAX_DPUS && !fits(graph, degrees, needed)) {
        needed++;
    }
    free(degrees);
    if (!possible || needed > PIM_MAX_DPUS) {
        return pim_fail(error,
                        "%s: no number of DPUs up to %u holds this graph; one vertex has %u "
                        "edges, which must share a DPU",
                        name, PIM_MAX_DPUS, largest);
    }
    return needed == dpus ||
           pim_fail(error, "%s: the graph does not fit in %u DPU%s; it needs %u (--dpus %u)", name,
                    dpus, dpus == 1 ? "" : "s", needed, needed);
}

static int busiest_first(const void *a, const void *b)
{
    const pim_share_t *first = a;
    const pim_share_t *second = b;
    if (first->fresh != second->fresh) {
        return first->fresh < second->fresh ? 1 : -1;
    }
    return (first->edges > second->edges) - (first->edges < second->edges);
}

/* Vertex v becomes number v / dpus of DPU v % dpus. The last edges are the new ones. */
static void deal(const pim_graph_t *graph, pim_partition_t *partition)
{
    uint32_t dpus = partition->dpus;
    pim_share_t *shares = pim_zalloc(dpus, sizeof *shares);
    graph_edge_t *next = pim_zalloc(graph->count, sizeof *next);
    partition->shares = shares;
    partition->storage = next;
    for (uint32_t index = 0; index < graph->count; index++) {
        shares[graph->edges[index].source % dpus].existing++;
    }
    for (uint32_t dpu = 0; dpu < dpus; dpu++) {
        uint32_t edges = shares[dpu].existing;
        shares[dpu] = (pim_share_t){next, 0, 0, vertices_each(graph, dpus)};
        next += edges;
    }
    for (uint32_t index = 0; index < graph->count; index++) {
        graph_edge_t edge = graph->edges[index];
        pim_share_t *share = &shares[edge.source % dpus];
        share->edges[share->existing + share->fresh] =
            (graph_edge_t){edge.source / dpus, edge.target};
        if (index < graph->count - partition->fresh) {
            share->existing++;
        } else {
            partition->updated += share->fresh == 0;
            share->fresh++;
        }
    }
    qsort(shares, dpus, sizeof *shares, busiest_first);
}

static bool obtain(const pim_request_t *request, pim_graph_t *graph, pim_error_t *error)
{
    if (request->file == NULL) {
        pim_graph_generate(GENERATED_EDGES, request->seed, graph);
        pim_note(request, "Input: a graph generated from seed %" PRIu64 ", %u vertices, %u edges.",
                 request->seed, graph->vertices, graph->count);
        return true;
    }
    return pim_obtain_graph(request, graph, error);
}

bool pim_partition_open(const pim_request_t *request, pim_partition_t *partition,
                        pim_error_t *error)
{
    pim_graph_t graph;
    *partition = (pim_partition_t){0};
    bool ok = obtain(request, &graph, error);
    if (ok) {
        uint32_t dpus = (graph.count + EDGES_A_DPU - 1) / EDGES_A_DPU;
        dpus = dpus < PIM_MAX_DPUS ? dpus : PIM_MAX_DPUS;
        partition->dpus = request->dpus != 0 ? request->dpus : dpus;
        partition->edges = graph.count;
        partition->fresh = (graph.count + NEW_ONE_IN - 1) / NEW_ONE_IN;
        shuffle(&graph, request->seed);
        ok = check_room(&graph, request->file != NULL ? request->file : "the generated graph",
                        partition->dpus, error);
    }
    if (ok) {
        deal(&graph, partition);
    }
    free(graph.edges);
    return ok;
}

void pim_partition_free(pim_partition_t *partition)
{
    free(partition->shares);
    free(partition->storage);
}

const pim_share_t *pim_typical_share(const pim_partition_t *partition)
{
    return &partition->shares[partition->updated / 2];
}

pim_share_t pim_share_enlarged(const pim_share_t *share, uint32_t copies)
{
    pim_share_t large = {NULL, share->existing * copies, share->fresh, share->vertices * copies};
    graph_edge_t *next = large.edges = pim_zalloc(large.existing + large.fresh, sizeof *next);
    for (uint32_t index = 0; index < share->existing + share->fresh; index++) {
        graph_edge_t edge = share->edges[index];
        for (uint32_t copy = 0; copy < (index < share->existing ? copies : 1); copy++) {
            *next++ = (graph_edge_t){edge.source * copies + copy, edge.target};
        }
    }
    return large;
}
