/* The host's own copy of a DPU's graph, and comparing a bank with it. */
#ifndef PIM_GRAPH_VERIFY_H
#define PIM_GRAPH_VERIFY_H

#include "bench/kernels/graph.h"
#include "platform/error.h"

typedef enum { PIM_CSR, PIM_CSR_MERGE, PIM_LIST, PIM_ARRAY, PIM_LAYOUTS } pim_layout_t;

/* Edges sorted into groups, each for `width` neighbouring sources. Within a group they keep their
 * order. A width of 1 gives a CSR (compressed sparse rows). */
typedef struct {
    uint32_t groups;
    uint32_t *starts; /* one more than there are groups */
    graph_edge_t *edges;
} pim_grouped_t;

pim_grouped_t pim_group_edges(const graph_edge_t *edges, uint32_t count, uint32_t groups,
                              uint32_t width);
void pim_grouped_free(pim_grouped_t *grouped);

/* Whether every vertex in the bank has the edges of the CSR `expected`, in order. */
bool pim_graph_matches(const uint8_t *mram, pim_layout_t layout, const pim_grouped_t *expected,
                       pim_error_t *error);

#endif
