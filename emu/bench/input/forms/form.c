#include "form.h"

#include <inttypes.h>

bool pim_read_id(pim_cell_t cell, uint64_t *id, pim_error_t *error)
{
    return pim_cell_whole(cell, id) ||
           pim_fail(error, "a vertex id is a whole number from 0 to 2^64 - 1, not '%.*s'",
                    PIM_CELL_TEXT(cell));
}

bool pim_scan_ends(pim_scan_t *scan, uint64_t ends[2], pim_error_t *error)
{
    for (size_t end = 0; end < 2; end++) {
        pim_cell_t cell;
        if (!pim_scan_cell(scan, &cell)) {
            return pim_fail(error, "an edge needs two vertex ids");
        }
        if (!pim_read_id(cell, &ends[end], error)) {
            return false;
        }
    }
    return true;
}

bool pim_is_banner(const char *comment)
{
    pim_cell_t word;
    pim_scan_t scan = pim_scan(comment);
    return pim_scan_cell(&scan, &word) && word.text == comment &&
           pim_cell_named(word, "matrixmarket");
}

void pim_tell_lone_vertices(pim_graph_t *graph, uint64_t declared)
{
    if (declared > graph->vertices) {
        pim_tell_how(graph->how,
                     " Vertices without an edge are left out: %" PRIu64 " of %" PRIu64 ".",
                     declared - graph->vertices, declared);
    }
}

void pim_tell_declared_edges(pim_graph_t *graph, uint64_t declared)
{
    if (declared != 0 && declared != graph->count) {
        pim_tell_how(graph->how,
                     " The file's comment declares %" PRIu64 " edges, not the %u that it lists.",
                     declared, graph->count);
    }
}
