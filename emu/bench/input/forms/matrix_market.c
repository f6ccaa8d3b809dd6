/* Matrix Market: a banner, the size of a square matrix, and then its entries. */
#include "form.h"

#include <inttypes.h>

/* The words of a banner such as "%%MatrixMarket matrix coordinate real general". */
enum { MARK, OBJECT, STORAGE, VALUE_TYPE, SYMMETRY, BANNER_WORDS };

typedef struct {
    size_t titles;
    bool has_banner;
    bool symmetric;
    bool sized;
    uint64_t order;
    uint64_t entries;
} matrix_t;

static bool read_banner(matrix_t *matrix, const char *text, pim_error_t *error)
{
    pim_cell_t words[BANNER_WORDS];
    pim_scan_t scan = pim_scan(text);
    for (size_t index = 0; index < BANNER_WORDS; index++) {
        (void)pim_scan_cell(&scan, &words[index]);
    }
    if (matrix->has_banner) {
        return pim_fail(error, "a Matrix Market banner in the middle of the file");
    }
    matrix->has_banner = true;
    matrix->symmetric = pim_cell_named(words[SYMMETRY], "symmetric skewsymmetric hermitian");
    if (!pim_cell_named(words[STORAGE], "coordinate")) {
        return pim_fail(error, "only a Matrix Market coordinate matrix lists edges");
    }
    return matrix->symmetric || pim_cell_named(words[SYMMETRY], "general") ||
           pim_fail(error, "the banner must end with general, symmetric, skew-symmetric or "
                           "hermitian");
}

static bool read_size(matrix_t *matrix, pim_scan_t *scan, pim_error_t *error)
{
    uint64_t columns;
    matrix->sized = true;
    if (!pim_scan_whole(scan, &matrix->order) || !pim_scan_whole(scan, &columns) ||
        !pim_scan_whole(scan, &matrix->entries)) {
        return pim_fail(error, "expected the matrix's rows, columns and entries");
    }
    if (matrix->order != columns) {
        return pim_fail(error, "a graph's matrix is square, not %" PRIu64 " by %" PRIu64,
                        matrix->order, columns);
    }
    return pim_edges_fit(matrix->entries, error);
}

static bool read_entry(const matrix_t *matrix, pim_scan_t *scan, pim_edges_t *edges,
                       pim_error_t *error)
{
    uint64_t ends[2];
    if (!pim_scan_ends(scan, ends, error)) {
        return false;
    }
    if (edges->graph.count == matrix->entries) {
        return pim_fail(error, "more than the %" PRIu64 " entries that the matrix declares",
                        matrix->entries);
    }
    if (ends[0] == 0 || ends[0] > matrix->order || ends[1] == 0 || ends[1] > matrix->order) {
        return pim_fail(error, "rows and columns count from 1 to %" PRIu64, matrix->order);
    }
    return pim_edges_add(edges, ends[0], ends[1], error);
}

static bool read_line(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    matrix_t *matrix = attempt->state;
    if (line->kind == PIM_COMMENT_LINE && pim_is_banner(line->text)) {
        attempt->certainty = PIM_DECLARED;
        return read_banner(matrix, line->text, error);
    }
    if (line->kind != PIM_DATA_LINE) {
        return true;
    }
    pim_scan_t scan = pim_scan(line->text);
    if (!matrix->has_banner) {
        uint64_t ends[2];
        return (!pim_scan_ends(&scan, ends, error) && matrix->titles++ < PIM_MAX_TITLE_LINES) ||
               pim_fail(error, "expected the banner, %%%%MatrixMarket matrix coordinate");
    }
    return matrix->sized ? read_entry(matrix, &scan, &attempt->edges, error)
                         : read_size(matrix, &scan, error);
}

static bool finish(pim_attempt_t *attempt, pim_graph_t *graph, pim_error_t *error)
{
    const matrix_t *matrix = attempt->state;
    if (graph->count != matrix->entries) {
        return pim_fail(error, "the file ends after %u of its %" PRIu64 " entries", graph->count,
                        matrix->entries);
    }
    pim_tell_how(graph->how, ": %u entries, each %s.", graph->count,
                 matrix->symmetric ? "in both directions since the matrix is symmetric"
                                   : "an edge from its row to its column");
    pim_tell_lone_vertices(graph, matrix->order);
    return !matrix->symmetric || pim_graph_mirror(graph, error);
}

const pim_form_t pim_form_matrix_market = {"mtx",     "Matrix Market", sizeof(matrix_t),
                                           read_line, finish,          NULL};
