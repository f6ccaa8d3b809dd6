/* A graph on the heap: for each vertex a list of blocks, or with -DARRAYS an array that doubles. */
#include "graph_input.h"

#include <defs.h>
#include <sem.h>
#include <stdbool.h>

#define COPY_BYTES 256u

__host graph_t graph;
SEMAPHORE_INIT(turn, 1);

#ifdef ARRAYS
#define HEADER_BYTES 0u

static bool is_full(const graph_vertex_t *vertex)
{
    return vertex->used >= GRAPH_SMALLEST_ARRAY && (vertex->used & (vertex->used - 1)) == 0;
}

static __noinline bool grow(graph_vertex_t *vertex)
{
    __dma_aligned uint8_t buffer[COPY_BYTES];
    uint32_t old = vertex->block;
    uint32_t bytes = vertex->used * EDGE_BYTES;
    vertex->block = workload_malloc(old != 0 ? 2 * bytes : GRAPH_SMALLEST_ARRAY * EDGE_BYTES);
    if (vertex->block == 0 || old == 0) {
        return vertex->block != 0;
    }
    copy_words(old, vertex->block, bytes, buffer, sizeof buffer);
    return pim_free(at(old)) == PIM_OK;
}
#else
#define HEADER_BYTES EDGE_BYTES

static bool is_full(const graph_vertex_t *vertex)
{
    return vertex->used == GRAPH_BLOCK_EDGES;
}

static __noinline bool grow(graph_vertex_t *vertex)
{
    uint32_t block = workload_malloc(GRAPH_BLOCK_BYTES);
    if (block != 0) {
        mram_write(vertex, at(block), sizeof *vertex);
    }
    *vertex = (graph_vertex_t){block, 0};
    return block != 0;
}
#endif

static bool insert(const graph_edge_t *edge)
{
    __dma_aligned graph_vertex_t vertex;
    __mram_ptr void *record = at(GRAPH_VERTICES_AT + edge->source * sizeof vertex);
    mram_read(record, &vertex, sizeof vertex);
    if ((vertex.block == 0 || is_full(&vertex)) && !grow(&vertex)) {
        return false;
    }
    mram_write(edge, at(vertex.block + HEADER_BYTES + vertex.used++ * EDGE_BYTES), EDGE_BYTES);
    mram_write(&vertex, record, sizeof vertex);
    return true;
}

static int insert_list(void)
{
    __dma_aligned graph_edge_t edges[INPUT_EDGES];
    uint32_t last = graph.lists[me() + 1];
    for (uint32_t first = graph.lists[me()]; first < last; first += INPUT_EDGES) {
        const graph_edge_t *end = fetch_edges(first, last, edges);
        for (const graph_edge_t *edge = edges; edge != end; edge++) {
            if (!insert(edge)) {
                return 1;
            }
        }
    }
    return 0;
}

int workload_step(uint32_t step)
{
    if (step == GRAPH_UPDATE) {
        return insert_list();
    }
    /* Building is not timed. Taking turns spares the emulator the spinning. */
    sem_take(&turn);
    int status = insert_list();
    sem_give(&turn);
    return status;
}
