/* The edges of a graph while a file is read. */
#ifndef PIM_INPUT_EDGES_H
#define PIM_INPUT_EDGES_H

#include "graph.h"
#include "ids.h"

/* Ids are turned into vertex numbers for so many edges at once, which lets them be prefetched. */
#define PIM_BATCH_EDGES 64u

/* All zero is the empty list. */
typedef struct {
    pim_graph_t graph; /* complete only after pim_edges_end */
    uint32_t room;
    pim_ids_t ids;
    uint64_t batch[PIM_BATCH_EDGES][2]; /* the ids of the last edges, which have no numbers yet */
    uint32_t batched;
} pim_edges_t;

/* Fails if `count` is more edges than a graph may have. */
bool pim_edges_fit(uint64_t count, pim_error_t *error);

bool pim_edges_add(pim_edges_t *edges, uint64_t source, uint64_t target, pim_error_t *error);

/* Call this after the last edge. It frees all that the list holds except graph.edges. */
void pim_edges_end(pim_edges_t *edges);

/* Whether each edge is listed as often as its reverse. */
bool pim_graph_is_symmetric(const pim_graph_t *graph);

/* Makes the graph undirected: inserts its reverse after each edge that is not a self-loop. */
bool pim_graph_mirror(pim_graph_t *graph, pim_error_t *error);

/* Takes out the first edge, and numbers the vertices as if it had never been there. */
void pim_graph_drop_first(pim_graph_t *graph);

#endif
