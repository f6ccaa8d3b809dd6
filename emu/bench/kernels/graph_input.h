/* Reading a list of edges from MRAM, several to a DMA. */
#ifndef PIM_KERNELS_GRAPH_INPUT_H
#define PIM_KERNELS_GRAPH_INPUT_H

#include "graph.h"
#include "words.h"

#define EDGE_BYTES ((uint32_t)sizeof(graph_edge_t))
#define INPUT_EDGES 16u

/* Fetches the edges from `first` on, as many as there are before `end`, and gives their end. */
static inline graph_edge_t *fetch_edges(uint32_t first, uint32_t end,
                                        graph_edge_t edges[INPUT_EDGES])
{
    uint32_t count = smaller(end - first, INPUT_EDGES);
    mram_read(at(GRAPH_INPUT_AT + first * EDGE_BYTES), edges, count * EDGE_BYTES);
    return edges + count;
}

#endif
