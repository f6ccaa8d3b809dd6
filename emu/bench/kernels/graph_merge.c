/* Static CSR, the whole batch at once: a counting sort of the new edges into a second CSR. Each
 * tasklet merges its own vertices, a window of them at a time. One with many windows first sorts
 * its edges into buckets, so that a window need not read them all. */
#include "graph_input.h"

#include <defs.h>

#define WINDOW_SHIFT 6u
#define WINDOW (1u << WINDOW_SHIFT)
#define FEW_WINDOWS 4u
#define BUCKETS 128u
#define BUCKETED GRAPH_MAX_EDGES /* where the sorted edges lie, as an index into the input */
#define COPY_BYTES 512u

__host graph_t graph;

typedef struct {
    __dma_aligned uint32_t starts[WINDOW + 2];
    uint32_t next[WINDOW]; /* how many new edges a vertex has; then where the next one goes */
    uint32_t count;
} window_t;

/* The edges from `first` to before `last` whose source is one of `count` from `lowest` on. */
typedef struct {
    uint32_t first;
    uint32_t last;
    uint32_t lowest;
    uint32_t count;
} part_t;

/* Steps a counter for each edge; 2^shift sources share one. Unless `to` is 0, the counter says
 * where in that array the edge goes. */
static inline void scan(part_t part, uint32_t shift, uint32_t *counters, uint32_t to)
{
    __dma_aligned graph_edge_t edges[INPUT_EDGES];
    for (uint32_t first = part.first; first < part.last; first += INPUT_EDGES) {
        const graph_edge_t *end = fetch_edges(first, part.last, edges);
        for (const graph_edge_t *edge = edges; edge != end; edge++) {
            if (edge->source - part.lowest < part.count) {
                uint32_t place = counters[(edge->source - part.lowest) >> shift]++;
                if (to != 0) {
                    mram_write(edge, at(to + place * EDGE_BYTES), EDGE_BYTES);
                }
            }
        }
    }
}

/* Bucket b then lies from bounds[b] to bounds[b + 1]. Gives the shift from vertex to bucket. */
static uint32_t fill_buckets(part_t own, uint32_t bounds[BUCKETS + 1])
{
    uint32_t shift = WINDOW_SHIFT;
    if (own.count <= FEW_WINDOWS * WINDOW) {
        bounds[0] = own.first;
        bounds[1] = own.last;
        return 31;
    }
    while (own.count > BUCKETS << shift) {
        shift++;
    }
    for (uint32_t bucket = 0; bucket <= BUCKETS; bucket++) {
        bounds[bucket] = 0;
    }
    scan(own, shift, bounds + 1, 0);
    for (uint32_t bucket = 0, start = BUCKETED + own.first; bucket <= BUCKETS; bucket++) {
        uint32_t edges = bounds[bucket];
        bounds[bucket] = start;
        start += edges;
    }
    scan(own, shift, bounds + 1, GRAPH_INPUT_AT);
    return shift;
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
    uint32_t bounds[BUCKETS + 1];
    uint32_t lowest = smaller(me() * graph.share, graph.vertices);
    part_t own = {graph.lists[me()], graph.lists[me() + 1], lowest,
                  smaller(graph.share, graph.vertices - lowest)};
    uint32_t shift = fill_buckets(own, bounds);
    uint32_t added = own.first;
    for (uint32_t done = 0; done < own.count; done += WINDOW) {
        window.count = smaller(own.count - done, WINDOW);
        part_t part = {bounds[done >> shift], bounds[(done >> shift) + 1], lowest + done,
                       window.count};
        uint32_t offset = part.lowest * sizeof(uint32_t);
        mram_read(at(GRAPH_VERTICES_AT + offset), window.starts,
                  (window.count + 2) * sizeof(uint32_t));
        for (uint32_t vertex = 0; vertex < window.count; vertex++) {
            window.next[vertex] = 0;
        }
        scan(part, 0, window.next, 0);
        added = spread(&window, added);
        scan(part, 0, window.next, GRAPH_MERGED_CSR_AT);
        uint32_t closing = part.lowest + window.count == graph.vertices ? 2 : 0;
        mram_write(window.starts, at(GRAPH_MERGED_STARTS_AT + offset),
                   (window.count + closing) * sizeof(uint32_t));
    }
    return 0;
}
