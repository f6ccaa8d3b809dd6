/* Static CSR, the whole batch at once: a counting sort of the new edges into a second CSR. Each
 * tasklet merges its own vertices, a window of them at a time. */
#include "graph_input.h"

#include <defs.h>

#define WINDOW 96u
#define COPY_BYTES 512u

__host graph_t graph;

typedef struct {
    __dma_aligned uint32_t starts[WINDOW + 2];
    uint32_t next[WINDOW]; /* how many new edges a vertex has; then where the next one goes */
    uint32_t first;
    uint32_t count;
} window_t;

/* Counts the window's new edges, or puts them in their places. */
static inline void scan(window_t *window, int write)
{
    __dma_aligned graph_edge_t edges[INPUT_EDGES];
    uint32_t last = graph.lists[me() + 1];
    uint32_t lowest = window->first;
    uint32_t count = window->count;
    for (uint32_t first = graph.lists[me()]; first < last; first += INPUT_EDGES) {
        const graph_edge_t *end = fetch_edges(first, last, edges);
        for (const graph_edge_t *edge = edges; edge != end; edge++) {
            if (edge->source - lowest < count) {
                uint32_t place = window->next[edge->source - lowest]++;
                if (write) {
                    mram_write(edge, at(GRAPH_MERGED_CSR_AT + place * EDGE_BYTES), EDGE_BYTES);
                }
            }
        }
    }
}

/* Copies the existing edges, in runs that end where new ones go. `added` is how many new edges
 * belong to earlier vertices; the result includes the window's. */
static uint32_t spread(window_t *window, uint32_t added)
{
    __dma_aligned uint8_t buffer[COPY_BYTES];
    uint32_t copied = window->starts[0];
    for (uint32_t vertex = 0; vertex < window->count; vertex++) {
        uint32_t end = window->starts[vertex + 1];
        uint32_t fresh = window->next[vertex];
        window->starts[vertex] += added;
        if (fresh != 0 || vertex + 1 == window->count) {
            copy_words(GRAPH_CSR_AT + copied * EDGE_BYTES,
                       GRAPH_MERGED_CSR_AT + (copied + added) * EDGE_BYTES,
                       (end - copied) * EDGE_BYTES, buffer, sizeof buffer);
            copied = end;
            window->next[vertex] = end + added;
            added += fresh;
        }
    }
    window->starts[window->count] += added;
    return added;
}

int main(void)
{
    window_t window;
    uint32_t added = graph.lists[me()];
    uint32_t end = smaller((me() + 1) * graph.share, graph.vertices);
    for (window.first = me() * graph.share; window.first < end; window.first += WINDOW) {
        uint32_t offset = window.first * sizeof(uint32_t);
        window.count = smaller(end - window.first, WINDOW);
        mram_read(at(GRAPH_VERTICES_AT + offset), window.starts,
                  (window.count + 2) * sizeof(uint32_t));
        for (uint32_t vertex = 0; vertex < window.count; vertex++) {
            window.next[vertex] = 0;
        }
        scan(&window, 0);
        added = spread(&window, added);
        scan(&window, 1);
        uint32_t closing = window.first + window.count == graph.vertices ? 2 : 0;
        mram_write(window.starts, at(GRAPH_MERGED_STARTS_AT + offset),
                   (window.count + closing) * sizeof(uint32_t));
    }
    return 0;
}
