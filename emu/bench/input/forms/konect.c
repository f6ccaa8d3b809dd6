/* KONECT: a comment such as "% sym unweighted", perhaps one with the counts, and an edge a row. */
#include "form.h"

typedef struct {
    enum { UNKNOWN, DIRECTED, UNDIRECTED, BIPARTITE } kind;
    size_t kind_line;
    uint64_t declared_edges;
} konect_t;

static bool read_kind(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    konect_t *konect = attempt->state;
    pim_scan_t scan = pim_scan(line->text);
    pim_cell_t kind;
    pim_cell_t weights;
    pim_cell_t more;
    (void)pim_scan_cell(&scan, &kind);
    (void)pim_scan_cell(&scan, &weights);
    bool alone = !pim_scan_cell(&scan, &more);
    if (!pim_cell_named(kind, "asym sym bip") ||
        !(alone || pim_cell_named(weights, "unweighted positive posweighted signed weighted"))) {
        return true;
    }
    if (pim_cell_named(kind, "bip")) {
        konect->kind = BIPARTITE;
    } else {
        konect->kind = pim_cell_named(kind, "sym") ? UNDIRECTED : DIRECTED;
    }
    konect->kind_line = line->number;
    attempt->certainty = PIM_DECLARED;
    return !pim_cell_named(weights, "dynamic") ||
           pim_fail(error, "a dynamic KONECT network also lists the removal of edges; --format "
                           "edges reads every row as an edge");
}

static bool read_line(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    konect_t *konect = attempt->state;
    if (line->kind == PIM_BLANK_LINE) {
        return true;
    }
    if (line->kind == PIM_COMMENT_LINE && konect->kind == UNKNOWN) {
        return read_kind(attempt, line, error);
    }
    pim_scan_t scan = pim_scan(line->text);
    uint64_t ends[2];
    if (line->kind == PIM_COMMENT_LINE) {
        if (line->number == konect->kind_line + 1 && pim_scan_whole(&scan, &ends[0])) {
            konect->declared_edges = ends[0];
        }
        return true;
    }
    bool is_edge = pim_scan_ends(&scan, ends, error);
    if (konect->kind == UNKNOWN) {
        return (!is_edge && line->number <= PIM_MAX_TITLE_LINES) ||
               pim_fail(error, "expected KONECT's first line: %% sym, %% asym or %% bip");
    }
    if (is_edge && konect->kind == BIPARTITE) {
        /* Both sides number their vertices from 1. To keep them apart, the left side gets the even
         * ids and the right side the odd ones. */
        if (ends[0] > UINT64_MAX / 2 || ends[1] > UINT64_MAX / 2) {
            return pim_fail(error, "the ids of a bipartite network must be below 2^63");
        }
        ends[0] = 2 * ends[0];
        ends[1] = 2 * ends[1] + 1;
    }
    return is_edge && pim_edges_add(&attempt->edges, ends[0], ends[1], error);
}

static bool finish(pim_attempt_t *attempt, pim_graph_t *graph, pim_error_t *error)
{
    static const char *const meanings[] = {
        [UNKNOWN] = "",
        [DIRECTED] = "directed edges",
        [UNDIRECTED] = "undirected edges, each in both directions",
        [BIPARTITE] = "edges between two separate sets of vertices, each in both directions",
    };
    const konect_t *konect = attempt->state;
    pim_tell_how(graph->how, ": %u %s.", graph->count, meanings[konect->kind]);
    pim_tell_declared_edges(graph, konect->declared_edges);
    return konect->kind == DIRECTED || pim_graph_mirror(graph, error);
}

const pim_form_t pim_form_konect = {"konect", "KONECT", sizeof(konect_t), read_line, finish, NULL};
