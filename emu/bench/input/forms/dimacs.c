/* DIMACS: "c" comments, "p PROBLEM VERTICES EDGES", and then "a FROM TO" for each directed edge or
 * "e ONE OTHER" for each undirected one. The PACE challenges leave out the "e". */
#include "form.h"

#include <inttypes.h>

#define PROBLEMS "sp max min asn mat edge edges col clq tw td tdp tww ds cep ocr"

typedef struct {
    size_t titles;
    bool has_problem;
    bool directed;
    uint64_t vertices;
    uint64_t edges;
} dimacs_t;

static bool is_letter(pim_cell_t cell, const char *letters)
{
    return cell.length == 1 && pim_cell_named(cell, letters);
}

static bool read_problem(pim_attempt_t *attempt, pim_scan_t *scan, pim_error_t *error)
{
    dimacs_t *dimacs = attempt->state;
    pim_cell_t problem;
    (void)pim_scan_cell(scan, &problem);
    bool sized = pim_scan_whole(scan, &dimacs->vertices) && pim_scan_whole(scan, &dimacs->edges);
    if (sized && pim_cell_named(problem, "ocr")) { /* two sets of vertices, numbered as one */
        dimacs->vertices += dimacs->edges;
        sized = pim_scan_whole(scan, &dimacs->edges);
    }
    if (sized || pim_cell_named(problem, PROBLEMS " aux")) {
        attempt->certainty = PIM_DECLARED;
    }
    dimacs->has_problem = true;
    if (!pim_cell_named(problem, PROBLEMS)) {
        return pim_fail(error, "the DIMACS problem '%.*s' is not known to be a graph",
                        PIM_CELL_TEXT(problem));
    }
    return sized ? pim_edges_fit(dimacs->edges, error)
                 : pim_fail(error, "a DIMACS problem line ends with the vertices and the edges");
}

static bool read_edge(pim_attempt_t *attempt, pim_scan_t *scan, bool directed, pim_error_t *error)
{
    dimacs_t *dimacs = attempt->state;
    uint64_t ends[2];
    if (!pim_scan_ends(scan, ends, error)) {
        return false;
    }
    /* Some files number their vertices from 0 and others from 1, so both ranges pass. */
    if (ends[0] > dimacs->vertices || ends[1] > dimacs->vertices) {
        return pim_fail(error, "the DIMACS problem line declares only %" PRIu64 " vertices",
                        dimacs->vertices);
    }
    if (attempt->edges.graph.count != 0 && directed != dimacs->directed) {
        return pim_fail(error, "the DIMACS file mixes directed and undirected edges");
    }
    dimacs->directed = directed;
    return pim_edges_add(&attempt->edges, ends[0], ends[1], error);
}

static bool read_line(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    dimacs_t *dimacs = attempt->state;
    pim_scan_t whole_line = pim_scan(line->text);
    pim_scan_t scan = whole_line;
    pim_cell_t first;
    if (line->kind != PIM_DATA_LINE || !pim_scan_cell(&scan, &first) || is_letter(first, "c")) {
        return true;
    }
    if (!dimacs->has_problem && is_letter(first, "p")) {
        return read_problem(attempt, &scan, error);
    }
    if (!dimacs->has_problem) {
        uint64_t ends[2];
        attempt->resembles |= is_letter(first, "a e") && pim_scan_ends(&scan, ends, error);
        return (!pim_cell_numeric(first) && dimacs->titles++ < PIM_MAX_TITLE_LINES) ||
               pim_fail(error, "expected the DIMACS problem line, such as 'p sp 264 733'");
    }
    if (is_letter(first, "a e")) {
        return read_edge(attempt, &scan, is_letter(first, "a"), error);
    }
    if (pim_cell_numeric(first)) {
        return read_edge(attempt, &whole_line, false, error);
    }
    /* Lines with these letters describe vertices, or how the graph was made, and are skipped. */
    return is_letter(first, "n v d x") ||
           pim_fail(error, "a DIMACS line does not start with '%.*s'", PIM_CELL_TEXT(first));
}

static bool finish(pim_attempt_t *attempt, pim_graph_t *graph, pim_error_t *error)
{
    const dimacs_t *dimacs = attempt->state;
    /* Some files list an undirected edge once and others twice. Either way, the problem line may
     * count it once or twice. */
    bool listed_twice = !dimacs->directed && pim_graph_is_symmetric(graph);
    uint64_t once = listed_twice ? graph->count / 2 : graph->count;
    if (dimacs->edges != graph->count &&
        (dimacs->directed || (dimacs->edges != once && dimacs->edges != 2 * once))) {
        return pim_fail(error, "the DIMACS problem line declares %" PRIu64 " edges, but %u follow",
                        dimacs->edges, graph->count);
    }
    pim_tell_how(graph->how, ": %" PRIu64 " %s.", once,
                 dimacs->directed ? "directed edges" : "undirected edges, each in both directions");
    pim_tell_lone_vertices(graph, dimacs->vertices);
    return dimacs->directed || listed_twice || pim_graph_mirror(graph, error);
}

const pim_form_t pim_form_dimacs = {"dimacs", "DIMACS", sizeof(dimacs_t), read_line, finish, NULL};
