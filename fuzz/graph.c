/* Any file is refused, or gives edges whose vertices are numbered as they first appear. That holds
 * too when it is read as a form that the user names, or with columns. */
#include "bench/input/graph.h"
#include "input.h"

static void check(const char *path, const pim_reading_t *reading)
{
    pim_graph_t graph;
    pim_error_t error;
    if (pim_graph_read_as(path, reading, &graph, &error)) {
        uint32_t seen = 0;
        for (const graph_edge_t *edge = graph.edges; edge != graph.edges + graph.count; edge++) {
            EXPECT(edge->source <= seen);
            seen += edge->source == seen;
            EXPECT(edge->target <= seen);
            seen += edge->target == seen;
        }
        EXPECT(seen != 0 && seen == graph.vertices && graph.how[0] != '\0');
    }
    free(graph.edges);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const pim_reading_t readings[] = {
        {.format = "edges"},  {.format = "counted"}, {.format = "adjacency"}, {.format = "metis"},
        {.format = "dimacs"}, {.format = "konect"},  {.format = "mtx"},       {.format = "ligra"},
        {.columns = "3,1"},   {.columns = "dst,2"}};
    const char *path = as_file(data, size);
    check(path, &(pim_reading_t){0});
    check(path, &readings[size % (sizeof readings / sizeof readings[0])]);
    return 0;
}
