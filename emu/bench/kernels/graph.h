/* What the graph kernels and their host driver exchange: the variable `graph`, and MRAM.
 *
 * The new edges come in arrival order, in one list for each tasklet. Tasklet t owns the vertices
 * from t * share on, so no vertex needs a lock. graph_insert.c takes them all as one list. */
#ifndef PIM_KERNELS_GRAPH_H
#define PIM_KERNELS_GRAPH_H

#include "workload.h"

#define GRAPH_MAX_TASKLETS 24u
#define GRAPH_MAX_VERTICES (1u << 19) /* of one DPU */
#define GRAPH_MAX_EDGES (3u << 19)

#define GRAPH_VERTICES_AT 0u /* a graph_vertex_t each; for CSR, where each one's edges start */
#define GRAPH_MERGED_STARTS_AT (4u << 20)
#define GRAPH_INPUT_AT (8u << 20) /* the merge, which has no log, uses the room of that too */
#define GRAPH_CSR_AT WORKLOAD_HEAP_AT
#define GRAPH_MERGED_CSR_AT (48u << 20)

#define GRAPH_BLOCK_BYTES 256u /* of a list: the next block's offset in one word, then edges */
#define GRAPH_BLOCK_EDGES 31u
#define GRAPH_SMALLEST_ARRAY 8u /* edges */

enum { GRAPH_BUILD = WORKLOAD_OWN_STEPS, GRAPH_UPDATE };

/* One DMA word. On a DPU, the source is a number among that DPU's vertices. */
typedef struct {
    uint32_t source;
    uint32_t target;
} graph_edge_t;

typedef struct {
    uint32_t block; /* the array, or the list's newest block; 0: none */
    uint32_t used;  /* edges in it */
} graph_vertex_t;

typedef struct {
    uint32_t vertices;                      /* even */
    uint32_t share;                         /* even */
    uint32_t edges;                         /* in the CSR before the update */
    uint32_t lists[GRAPH_MAX_TASKLETS + 1]; /* where each starts in the input; then the end */
} graph_t;

#endif
