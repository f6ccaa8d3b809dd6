/* METIS and Chaco: "VERTICES EDGES [FLAGS [WEIGHTS]]", and then a row of neighbours for each vertex
 * from 1 on. A blank row is a vertex without any. The three digits of FLAGS say whether a row
 * starts with a size, whether it then has WEIGHTS weights, and whether each neighbour has a weight.
 */
#include "form.h"

#include <inttypes.h>

#define HEADER_NUMBERS 4u

typedef struct {
    size_t titles;
    bool has_header;
    uint64_t vertices;
    uint64_t edges;
    uint64_t leading; /* numbers before a row's neighbours */
    bool edge_weights;
    uint64_t rows;
    uint64_t self_loops;
} metis_t;

static bool read_header(metis_t *metis, pim_scan_t *scan, pim_error_t *error)
{
    uint64_t numbers[HEADER_NUMBERS] = {0};
    size_t count = 0;
    bool ok = true;
    for (pim_cell_t cell; ok && pim_scan_cell(scan, &cell); count++) {
        if (count == 0 && !pim_cell_numeric(cell) && metis->titles++ < PIM_MAX_TITLE_LINES) {
            return true;
        }
        ok = count < HEADER_NUMBERS && pim_cell_whole(cell, &numbers[count]);
    }
    uint64_t sizes = numbers[2] / 100;
    uint64_t vertex_weights = numbers[2] / 10 % 10;
    uint64_t edge_weights = numbers[2] % 10;
    if (!ok || count < 2 || sizes > 1 || vertex_weights > 1 || edge_weights > 1 ||
        numbers[3] > UINT32_MAX) {
        return pim_fail(error, "a METIS file starts with its vertices, its edges and perhaps flags "
                               "such as 011");
    }
    *metis = (metis_t){.has_header = true,
                       .vertices = numbers[0],
                       .edges = numbers[1],
                       .leading = sizes + vertex_weights * (numbers[3] != 0 ? numbers[3] : 1),
                       .edge_weights = edge_weights != 0};
    return true;
}

static bool skip_weight(pim_scan_t *scan, pim_error_t *error)
{
    pim_cell_t cell;
    return (pim_scan_cell(scan, &cell) && pim_cell_numeric(cell)) ||
           pim_fail(error, "the row lacks a weight that the header's flags announce");
}

static bool read_row(pim_attempt_t *attempt, pim_scan_t *scan, pim_error_t *error)
{
    metis_t *metis = attempt->state;
    if (metis->rows > metis->vertices) {
        return pim_fail(error, "more rows than the header's %" PRIu64 " vertices", metis->vertices);
    }
    for (uint64_t index = 0; index < metis->leading; index++) {
        if (!skip_weight(scan, error)) {
            return false;
        }
    }
    for (pim_cell_t cell; pim_scan_cell(scan, &cell);) {
        uint64_t neighbour;
        if (!pim_cell_whole(cell, &neighbour) || neighbour == 0 || neighbour > metis->vertices) {
            return pim_fail(error, "a neighbour is a number from 1 to %" PRIu64 ", not '%.*s'",
                            metis->vertices, PIM_CELL_TEXT(cell));
        }
        if (attempt->edges.graph.count / 2 >= metis->edges) {
            return pim_fail(error, "more neighbours than the header's %" PRIu64 " edges have ends",
                            metis->edges);
        }
        if ((metis->edge_weights && !skip_weight(scan, error)) ||
            !pim_edges_add(&attempt->edges, metis->rows, neighbour, error)) {
            return false;
        }
        metis->self_loops += neighbour == metis->rows;
    }
    attempt->resembles = true;
    return true;
}

static bool read_line(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    metis_t *metis = attempt->state;
    if (metis->has_header && line->kind != PIM_COMMENT_LINE) {
        metis->rows++;
    }
    if (line->kind != PIM_DATA_LINE) {
        return true;
    }
    pim_scan_t scan = pim_scan(line->text);
    return metis->has_header ? read_row(attempt, &scan, error) : read_header(metis, &scan, error);
}

static bool finish(pim_attempt_t *attempt, pim_graph_t *graph, pim_error_t *error)
{
    const metis_t *metis = attempt->state;
    bool symmetric = pim_graph_is_symmetric(graph);
    /* A self-loop is listed once, and programs differ in how they count it. */
    bool undirected = symmetric && (graph->count / 2 == metis->edges ||
                                    (graph->count + metis->self_loops) / 2 == metis->edges);
    /* The last vertex's row may be blank and have no line end. */
    bool complete = metis->rows + 1 >= metis->vertices;
    if (undirected) {
        pim_tell_how(graph->how, ": %" PRIu64 " undirected edges, each in both directions.",
                     metis->edges);
    } else if (graph->count == metis->edges && complete) {
        pim_tell_how(graph->how, ": %u directed edges, since the header counts each neighbour.",
                     graph->count);
    } else if (!complete) {
        return pim_fail(error, "the file ends after %" PRIu64 " of its %" PRIu64 " vertices",
                        metis->rows, metis->vertices);
    } else if (graph->count / 2 == metis->edges) {
        return pim_fail(error, "a vertex lists a neighbour that does not list it");
    } else {
        return pim_fail(error, "the header's %" PRIu64 " edges do not fit the %u neighbours listed",
                        metis->edges, graph->count);
    }
    if (undirected && metis->self_loops == 0) {
        attempt->certainty = PIM_CHECKED;
    }
    pim_tell_lone_vertices(graph, metis->vertices);
    return true;
}

const pim_form_t pim_form_metis = {"metis", "METIS", sizeof(metis_t), read_line, finish, NULL};
