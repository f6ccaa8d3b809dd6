/* Static CSR, one edge at a time, as in the paper. Tasklet 0 moves the later edges up in transfers
 * of the largest size, which keep the DMA engine busy; the others adjust the later starts. */
#include "graph_input.h"

#include <barrier.h>
#include <defs.h>

#define MOVE_BYTES 2048u
#define CHUNK_STARTS 32u
#define HELPERS (NR_TASKLETS > 1 ? NR_TASKLETS - 1u : 1u)

__host graph_t graph;
BARRIER_INIT(inserted, NR_TASKLETS);

/* Opens a gap at the end of the source's edges. Adjusts the one word of starts that it reads. */
static void place(const graph_edge_t *edge, uint32_t edges)
{
    static __dma_aligned uint8_t buffer[MOVE_BYTES];
    __dma_aligned uint32_t starts[2];
    uint32_t next = edge->source + 1;
    __mram_ptr void *word = at(GRAPH_VERTICES_AT + (next & ~1u) * sizeof *starts);
    mram_read(word, starts, sizeof starts);
    uint32_t gap = starts[next % 2];
    starts[0] += next % 2 == 0;
    starts[1]++;
    mram_write(starts, word, sizeof starts);
    uint32_t address = GRAPH_CSR_AT + gap * EDGE_BYTES;
    copy_words(address, address + EDGE_BYTES, (edges - gap) * EDGE_BYTES, buffer, sizeof buffer);
    mram_write(edge, at(address), EDGE_BYTES);
}

static void adjust_starts(uint32_t source, uint32_t helper)
{
    __dma_aligned uint32_t starts[CHUNK_STARTS];
    uint32_t end = graph.vertices + 2;
    for (uint32_t first = ((source + 1) | 1) + 1 + helper * CHUNK_STARTS; first < end;
         first += HELPERS * CHUNK_STARTS) {
        __mram_ptr void *chunk = at(GRAPH_VERTICES_AT + first * sizeof *starts);
        uint32_t bytes = smaller(end - first, CHUNK_STARTS) * sizeof *starts;
        mram_read(chunk, starts, sizeof starts);
#pragma clang loop unroll(full)
        for (uint32_t index = 0; index < CHUNK_STARTS; index++) {
            starts[index]++;
        }
        mram_write(starts, chunk, bytes);
    }
}

int main(void)
{
    __dma_aligned graph_edge_t edges[INPUT_EDGES];
    uint32_t count = graph.edges;
    for (uint32_t first = 0; first < graph.lists[1]; first += INPUT_EDGES) {
        const graph_edge_t *end = fetch_edges(first, graph.lists[1], edges);
        for (const graph_edge_t *edge = edges; edge != end; edge++) {
            if (me() == 0) {
                place(edge, count++);
            }
            if (me() != 0 || NR_TASKLETS == 1) {
                adjust_starts(edge->source, me() - (NR_TASKLETS > 1));
            }
            barrier_wait(&inserted);
        }
    }
    return 0;
}
