/* Any file is refused, or gives edges whose vertices are numbered as they first appear. */
#include "bench/input/graph.h"
#include "input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pim_graph_t graph;
    pim_error_t error;
    if (pim_graph_read(as_file(data, size), &graph, &error)) {
        uint32_t seen = 0;
        for (const graph_edge_t *edge = graph.edges; edge != graph.edges + graph.count; edge++) {
            EXPECT(edge->source <= seen);
            seen += edge->source == seen;
            EXPECT(edge->target <= seen);
            seen += edge->target == seen;
        }
        EXPECT(seen != 0 && seen == graph.vertices);
    }
    free(graph.edges);
    return 0;
}
