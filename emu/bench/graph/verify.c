#include "verify.h"

#include "device/bank.h"

#include <stdlib.h>
#include <string.h>

pim_grouped_t pim_group_edges(const graph_edge_t *edges, uint32_t count, uint32_t groups,
                              uint32_t width)
{
    pim_grouped_t grouped = {groups, pim_zalloc(groups + 1, sizeof *grouped.starts),
                             pim_zalloc(count, sizeof *edges)};
    for (uint32_t index = 0; index < count; index++) {
        grouped.starts[edges[index].source / width]++;
    }
    for (uint32_t group = 0; group < groups; group++) {
        grouped.starts[group + 1] += grouped.starts[group];
    }
    for (uint32_t index = count; index-- != 0;) {
        grouped.edges[--grouped.starts[edges[index].source / width]] = edges[index];
    }
    return grouped;
}

void pim_grouped_free(pim_grouped_t *grouped)
{
    free(grouped->starts);
    free(grouped->edges);
}

static bool holds(const uint8_t *mram, uint64_t offset, const graph_edge_t *edges, uint32_t count)
{
    size_t bytes = count * sizeof *edges;
    return offset + bytes <= PIM_BANK_BYTES && memcmp(mram + offset, edges, bytes) == 0;
}

static graph_vertex_t record_at(const uint8_t *mram, size_t offset)
{
    graph_vertex_t vertex;
    memcpy(&vertex, mram + offset, sizeof vertex);
    return vertex;
}

/* The newest block comes first, so the edges are compared from their end. */
static bool list_holds(const uint8_t *mram, graph_vertex_t link, const graph_edge_t *edges,
                       uint32_t count)
{
    for (; link.block != 0; link = record_at(mram, link.block)) {
        if (link.used == 0 || link.used > count || link.used > GRAPH_BLOCK_EDGES) {
            return false;
        }
        count -= link.used;
        if (!holds(mram, link.block + sizeof link, edges + count, link.used)) {
            return false;
        }
    }
    return count == 0;
}

static bool vertex_matches(const uint8_t *mram, pim_layout_t layout, const pim_grouped_t *expected,
                           uint32_t vertex)
{
    const uint32_t *starts = &expected->starts[vertex];
    const graph_edge_t *edges = &expected->edges[starts[0]];
    uint32_t degree = starts[1] - starts[0];
    if (layout == PIM_CSR || layout == PIM_CSR_MERGE) {
        uint32_t starts_at = layout == PIM_CSR ? GRAPH_VERTICES_AT : GRAPH_MERGED_STARTS_AT;
        uint32_t edges_at = layout == PIM_CSR ? GRAPH_CSR_AT : GRAPH_MERGED_CSR_AT;
        return memcmp(mram + starts_at + vertex * sizeof *starts, starts, 2 * sizeof *starts) ==
                   0 &&
               holds(mram, edges_at + starts[0] * sizeof *edges, edges, degree);
    }
    graph_vertex_t record = record_at(mram, GRAPH_VERTICES_AT + vertex * sizeof record);
    return layout == PIM_LIST ? list_holds(mram, record, edges, degree)
                              : record.used == degree && holds(mram, record.block, edges, degree);
}

bool pim_graph_matches(const uint8_t *mram, pim_layout_t layout, const pim_grouped_t *expected,
                       pim_error_t *error)
{
    for (uint32_t vertex = 0; vertex < expected->groups; vertex++) {
        if (!vertex_matches(mram, layout, expected, vertex)) {
            return pim_fail(error, "vertex %u of a DPU does not have the host's edges", vertex);
        }
    }
    return true;
}
