/* The form of Ligra and the Problem Based Benchmark Suite. After the word AdjacencyGraph come the
 * number of vertices, the number of edges, the offset of each vertex's first edge, and the target
 * of each edge. After WeightedAdjacencyGraph, a weight for each edge follows those. Vertices and
 * offsets count from 0, and it does not matter how the numbers are spread over lines. */
#include "form.h"

#include <inttypes.h>
#include <stdlib.h>

typedef enum { NAME, VERTICES, EDGES, OFFSETS, TARGETS, WEIGHTS, END } part_t;

typedef struct {
    size_t titles;
    part_t part;    /* to which the next number belongs */
    uint64_t taken; /* numbers of that part so far */
    bool weighted;
    uint64_t vertices;
    uint64_t edges;
    uint32_t *offsets;
    size_t room;
    size_t source; /* of the last edge */
} ligra_t;

static uint64_t numbers_in(const ligra_t *ligra, part_t part)
{
    switch (part) {
    case OFFSETS:
        return ligra->vertices;
    case TARGETS:
        return ligra->edges;
    case WEIGHTS:
        return ligra->weighted ? ligra->edges : 0;
    default:
        return 1;
    }
}

static bool read_offset(ligra_t *ligra, uint64_t offset, pim_error_t *error)
{
    size_t vertex = (size_t)ligra->taken;
    uint64_t least = vertex == 0 ? 0 : ligra->offsets[vertex - 1];
    uint64_t most = vertex == 0 ? 0 : ligra->edges;
    if (offset < least || offset > most) {
        return pim_fail(error,
                        "the offsets rise from 0 to at most the %" PRIu64 " edges, so vertex %zu "
                        "cannot have %" PRIu64,
                        ligra->edges, vertex, offset);
    }
    if (vertex == ligra->room) {
        ligra->room = 2 * ligra->room + 1;
        ligra->offsets = pim_regrow(ligra->offsets, ligra->room, sizeof *ligra->offsets);
    }
    ligra->offsets[vertex] = (uint32_t)offset;
    return true;
}

static bool read_target(pim_attempt_t *attempt, uint64_t target, pim_error_t *error)
{
    ligra_t *ligra = attempt->state;
    if (target >= ligra->vertices) {
        return pim_fail(error,
                        "an edge leads to %" PRIu64 ", but the %" PRIu64 " vertices count from 0",
                        target, ligra->vertices);
    }
    while (ligra->source + 1 < ligra->vertices &&
           ligra->offsets[ligra->source + 1] <= ligra->taken) {
        ligra->source++;
    }
    return pim_edges_add(&attempt->edges, ligra->source, target, error);
}

static bool read_number(pim_attempt_t *attempt, pim_cell_t cell, pim_error_t *error)
{
    ligra_t *ligra = attempt->state;
    uint64_t number;
    if (ligra->part == END) {
        return pim_fail(error, "more numbers than %" PRIu64 " vertices and %" PRIu64 " edges need",
                        ligra->vertices, ligra->edges);
    }
    if (ligra->part == WEIGHTS) {
        return pim_cell_numeric(cell) ||
               pim_fail(error, "a weight is a number, not '%.*s'", PIM_CELL_TEXT(cell));
    }
    if (!pim_cell_whole(cell, &number)) {
        return pim_fail(error, "expected a whole number, not '%.*s'", PIM_CELL_TEXT(cell));
    }
    switch (ligra->part) {
    case VERTICES:
        ligra->vertices = number;
        return true;
    case EDGES:
        ligra->edges = number;
        return pim_edges_fit(number, error);
    case OFFSETS:
        return read_offset(ligra, number, error);
    default:
        return read_target(attempt, number, error);
    }
}

/* Counts a word that has been read, and moves on to the next part that is not yet complete. */
static void advance(ligra_t *ligra)
{
    ligra->taken++;
    while (ligra->part != END && ligra->taken == numbers_in(ligra, ligra->part)) {
        ligra->part++;
        ligra->taken = 0;
    }
}

static bool read_line(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    ligra_t *ligra = attempt->state;
    pim_cell_t cell;
    if (line->kind != PIM_DATA_LINE) {
        return true;
    }
    pim_scan_t scan = pim_scan(line->text);
    if (ligra->part == NAME) {
        (void)pim_scan_cell(&scan, &cell);
        if (!pim_cell_named(cell, "adjacencygraph weightedadjacencygraph")) {
            return (!pim_cell_numeric(cell) && ligra->titles++ < PIM_MAX_TITLE_LINES) ||
                   pim_fail(error, "expected Ligra's first word, AdjacencyGraph");
        }
        attempt->certainty = PIM_DECLARED;
        ligra->weighted = pim_cell_named(cell, "weightedadjacencygraph");
        advance(ligra);
    }
    while (pim_scan_cell(&scan, &cell)) {
        if (!read_number(attempt, cell, error)) {
            return false;
        }
        advance(ligra);
    }
    return true;
}

static bool finish(pim_attempt_t *attempt, pim_graph_t *graph, pim_error_t *error)
{
    static const char *const lists[] = {
        [OFFSETS] = "offsets", [TARGETS] = "edges", [WEIGHTS] = "weights"};
    const ligra_t *ligra = attempt->state;
    if (ligra->part < OFFSETS) {
        return pim_fail(error, "expected AdjacencyGraph and the numbers of vertices and edges");
    }
    if (ligra->part != END) {
        return pim_fail(error, "the file ends after %" PRIu64 " of its %" PRIu64 " %s",
                        ligra->taken, numbers_in(ligra, ligra->part), lists[ligra->part]);
    }
    pim_tell_how(graph->how, ": %u directed edges.", graph->count);
    pim_tell_lone_vertices(graph, ligra->vertices);
    return true;
}

static void free_state(void *state)
{
    free(((ligra_t *)state)->offsets);
}

const pim_form_t pim_form_ligra = {"ligra",   "Ligra's form", sizeof(ligra_t),
                                   read_line, finish,         free_state};
