/* The edges of a graph while a file is read. */
#ifndef PIM_INPUT_EDGES_H
#define PIM_INPUT_EDGES_H

#include "graph.h"
#include "ids.h"

#define PIM_BATCH_EDGES 64u

/* All zero is the empty list. */
typedef struct {
    pim_graph_t graph; /* whole only after pim_edges_end */
    uint32_t room;
    pim_ids_t ids;
    uint64_t batch[PIM_BATCH_EDGES][2]; /* the ids of the last edges, which have no numbers yet */
    uint32_t batched;
} pim_edges_t;

/* Fails if a graph may not have so many. */
bool pim_edges_fit(uint64_t count, pim_error_t *error);

bool pim_edges_add(pim_edges_t *edges, uint64_t source, uint64_t target, pim_error_t *error);

/* After the last edge. From then on the list owns only graph.edges. */
void pim_edges_end(pim_edges_t *edges);

/* Whether each edge is listed as often as its reverse. */
bool pim_graph_is_symmetric(const pim_graph_t *graph);

/* Puts the reverse after each edge that is not a self-loop. */
bool pim_graph_mirror(pim_graph_t *graph, pim_error_t *error);

/* Takes out the first edge, and numbers the vertices as if it had never been there. */
void pim_graph_drop_first(pim_graph_t *graph);

#endif
