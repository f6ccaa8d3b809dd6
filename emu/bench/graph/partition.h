/* A graph's edges split into existing and new ones, and its vertices dealt out to DPUs. */
#ifndef PIM_GRAPH_PARTITION_H
#define PIM_GRAPH_PARTITION_H

#include "bench/bench.h"
#include "bench/input/graph.h"

/* What one DPU holds. */
typedef struct {
    graph_edge_t *edges; /* the existing ones; then the new ones, in the order of their arrival */
    uint32_t existing;
    uint32_t fresh;    /* new edges */
    uint32_t vertices; /* rounded up to an even number, for the alignment of DMA */
} pim_share_t;

typedef struct {
    pim_share_t *shares; /* those with the most new edges first */
    uint32_t dpus;
    uint32_t updated; /* DPUs that get a new edge */
    uint32_t edges;
    uint32_t fresh;
    graph_edge_t *storage;
} pim_partition_t;

/* Reads or generates the request's graph, notes what it is, and splits it. False for a bad file and
 * for too few DPUs. Free the partition also after a failure. */
bool pim_partition_open(const pim_request_t *request, pim_partition_t *partition,
                        pim_error_t *error);
void pim_partition_free(pim_partition_t *partition);

/* The DPU with the median load. */
const pim_share_t *pim_typical_share(const pim_partition_t *partition);

/* A share with the same new edges, but with `copies` of each vertex and of its existing edges. The
 * caller frees the result's edges. */
pim_share_t pim_share_enlarged(const pim_share_t *share, uint32_t copies);

/* The bytes of heap that a vertex with so many edges asks for, in each of the two layouts. */
uint64_t pim_list_bytes(uint32_t degree);
uint64_t pim_array_bytes(uint32_t degree);

#endif
