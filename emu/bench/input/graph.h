/* Reads a graph in any of the forms under forms/. The manual has the rules. */
#ifndef PIM_INPUT_GRAPH_H
#define PIM_INPUT_GRAPH_H

#include "bench/kernels/graph.h"
#include "platform/error.h"
#include "reading.h"

#define PIM_MAX_EDGES (1u << 24)

typedef struct {
    graph_edge_t *edges; /* directed, as listed; the caller frees it, also after a failure */
    uint32_t count;
    uint32_t vertices; /* numbered from 0 as they first appear */
    char how[PIM_HOW_BYTES];
} pim_graph_t;

bool pim_graph_read_as(const char *path, const pim_reading_t *reading, pim_graph_t *graph,
                       pim_error_t *error);
#define pim_graph_read(path, graph, error)                                                         \
    pim_graph_read_as(path, &(pim_reading_t){0}, graph, error)

/* Makes a graph whose degrees have a long tail and a mean of about ten, like a social network's. */
void pim_graph_generate(uint32_t edges, uint64_t seed, pim_graph_t *graph);

#endif
