#include "graph.h"

#include "cells.h"
#include "ids.h"
#include "lines.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BATCH_EDGES 64u
#define BANNER "%%MatrixMarket"
#define NUMBER_CHARACTERS "0123456789+-.eE"
#define ROW_NUMBER_NAMES "id index row unnamed0 edge edgeid"

static const char *const end_names[2] = {
    "source src from fromnodeid fromnode fromid sourceid srcid sourcenode id1 node1 u",
    "target dst dest destination to tonodeid tonode toid targetid dstid targetnode id2 node2 v",
};

typedef struct {
    pim_graph_t *graph;
    pim_ids_t ids;
    uint64_t batch[BATCH_EDGES][2]; /* the ids of the last edges, which have no numbers yet */
    uint32_t batched;
    uint32_t room;
    size_t lines;
    char separator; /* 0 until a header or an edge shows it */
    size_t columns[2];
    char *title; /* the last line of text before the edges */
    size_t title_line;
    size_t titles;
    struct {
        bool present;
        bool symmetric;
        bool sized;
        uint64_t order;
        uint64_t entries;
        uint64_t seen;
    } matrix;
} reader_t;

static bool too_many(pim_error_t *error)
{
    return pim_fail(error, "a graph may have at most %u edges", PIM_MAX_EDGES);
}

static void number_batch(reader_t *reader)
{
    for (uint32_t index = 0; index < reader->batched; index++) {
        pim_ids_expect(&reader->ids, reader->batch[index][0]);
        pim_ids_expect(&reader->ids, reader->batch[index][1]);
    }
    for (uint32_t index = 0; index < reader->batched; index++) {
        graph_edge_t *edge = &reader->graph->edges[reader->graph->count - reader->batched + index];
        edge->source = pim_ids_number(&reader->ids, reader->batch[index][0]);
        edge->target = pim_ids_number(&reader->ids, reader->batch[index][1]);
    }
    reader->batched = 0;
}

static bool add_edge(reader_t *reader, uint64_t source, uint64_t target, pim_error_t *error)
{
    pim_graph_t *graph = reader->graph;
    if (graph->count == PIM_MAX_EDGES) {
        return too_many(error);
    }
    if (graph->count == reader->room) {
        reader->room = 2 * reader->room + 1;
        graph->edges = pim_regrow(graph->edges, reader->room, sizeof *graph->edges);
    }
    graph->count++;
    reader->batch[reader->batched][0] = source;
    reader->batch[reader->batched++][1] = target;
    if (reader->batched == BATCH_EDGES) {
        number_batch(reader);
    }
    return true;
}

static bool read_banner(reader_t *reader, const char *line, pim_error_t *error)
{
    pim_cells_t words = {0};
    for (const char *separator = PIM_SEPARATORS;
         *separator != '\0' && !pim_cell_named(pim_cell_at(&words, 2), "coordinate"); separator++) {
        pim_split_cells(line, *separator, &words);
    }
    reader->matrix.present = true;
    reader->matrix.symmetric =
        pim_cell_named(pim_cell_at(&words, 4), "symmetric skewsymmetric hermitian");
    if (!pim_cell_named(pim_cell_at(&words, 2), "coordinate")) {
        return pim_fail(error, "only a Matrix Market coordinate matrix lists edges");
    }
    return reader->matrix.symmetric || pim_cell_named(pim_cell_at(&words, 4), "general") ||
           pim_fail(error, "the banner must end with general, symmetric, skew-symmetric or "
                           "hermitian");
}

static bool read_comment(reader_t *reader, const char *line, pim_error_t *error)
{
    if (strncasecmp(line + strspn(line, "%"), &BANNER[2], strlen(BANNER) - 2) == 0) {
        return reader->graph->count == 0 && !reader->matrix.present
                   ? read_banner(reader, line, error)
                   : pim_fail(error, "a Matrix Market banner in the middle of the file");
    }
    pim_cells_t words;
    size_t column = 0;
    uint64_t edges;
    pim_split_cells(line, ' ', &words);
    if (pim_find_column(&words, "nodes", &column) == 1 &&
        pim_cell_named(pim_cell_at(&words, column + 2), "edges") &&
        pim_cell_whole(pim_cell_at(&words, column + 3), &edges)) {
        reader->graph->declared_edges = edges;
    }
    return true;
}

static bool read_ends(const reader_t *reader, const pim_cells_t *cells, uint64_t ends[2],
                      pim_error_t *error)
{
    for (size_t end = 0; end < 2; end++) {
        pim_cell_t cell = pim_cell_at(cells, reader->columns[end]);
        if (cell.length == 0) {
            return pim_fail(error, "an edge needs two vertex ids, and column %zu is empty",
                            reader->columns[end] + 1);
        }
        if (!pim_cell_whole(cell, &ends[end])) {
            return pim_fail(error, "a vertex id is a whole number from 0 to 2^64 - 1, not '%.*s'",
                            PIM_CELL_TEXT(cell));
        }
    }
    return true;
}

static bool read_size(reader_t *reader, const pim_cells_t *cells, const uint64_t sides[2],
                      pim_error_t *error)
{
    reader->matrix.sized = true;
    reader->matrix.order = sides[0];
    if (!pim_cell_whole(pim_cell_at(cells, 2), &reader->matrix.entries)) {
        return pim_fail(error, "expected the matrix's rows, columns and entries");
    }
    if (sides[0] != sides[1]) {
        return pim_fail(error, "a graph's matrix is square, not %" PRIu64 " by %" PRIu64, sides[0],
                        sides[1]);
    }
    return reader->matrix.entries <= PIM_MAX_EDGES || too_many(error);
}

static bool read_entry(reader_t *reader, const uint64_t ends[2], pim_error_t *error)
{
    if (reader->matrix.seen++ == reader->matrix.entries) {
        return pim_fail(error, "more than the %" PRIu64 " entries that the matrix declares",
                        reader->matrix.entries);
    }
    if (ends[0] - 1 >= reader->matrix.order || ends[1] - 1 >= reader->matrix.order) {
        return pim_fail(error, "rows and columns count from 1 to %" PRIu64, reader->matrix.order);
    }
    return add_edge(reader, ends[0], ends[1], error) &&
           (!reader->matrix.symmetric || ends[0] == ends[1] ||
            add_edge(reader, ends[1], ends[0], error));
}

static bool read_row(reader_t *reader, const char *line, pim_error_t *error)
{
    pim_cells_t cells;
    uint64_t ends[2];
    char separator = reader->separator;
    if (separator == '\t' && strchr(line, '\t') == NULL) {
        separator = ' ';
    }
    pim_split_cells(line, separator, &cells);
    if (cells.open_quote) {
        return pim_fail(error, "a quote is not closed");
    }
    if (!read_ends(reader, &cells, ends, error)) {
        return false;
    }
    if (!reader->matrix.present) {
        return add_edge(reader, ends[0], ends[1], error);
    }
    return reader->matrix.sized ? read_entry(reader, ends, error)
                                : read_size(reader, &cells, ends, error);
}

/* Now that the first row is known: whether the line before it was a row with a mistake, or a
 * header by which the first column is no vertex. */
static bool title_is_harmless(const reader_t *reader, const pim_cells_t *row, pim_error_t *error)
{
    pim_cells_t title;
    uint64_t id;
    pim_split_cells(reader->title, reader->separator, &title);
    if (title.count != row->count) {
        return true;
    }
    pim_cell_t first = pim_cell_at(&title, 0);
    if (title.count > 2 && (first.length == 0 || pim_cell_named(first, ROW_NUMBER_NAMES))) {
        return pim_fail(error,
                        "the first column seems to number the rows; in line %zu, name the "
                        "columns of the vertices source and target",
                        reader->title_line);
    }
    return !(pim_cell_whole(first, &id) || pim_cell_whole(pim_cell_at(&title, 1), &id)) ||
           pim_fail(error,
                    "line %zu, '%.40s', is neither a header nor an edge; if it is a title, "
                    "start it with #",
                    reader->title_line, reader->title);
}

static bool names_columns(reader_t *reader, const pim_cells_t *cells)
{
    size_t columns[2];
    if (pim_find_column(cells, end_names[0], &columns[0]) != 1 ||
        pim_find_column(cells, end_names[1], &columns[1]) != 1) {
        return false;
    }
    memcpy(reader->columns, columns, sizeof columns);
    return true;
}

/* A line before the first edge: a title, a header, or that edge. */
static bool read_opening(reader_t *reader, const char *line, pim_error_t *error)
{
    pim_cells_t cells;
    uint64_t ends[2];
    if (strstr(line, BANNER) != NULL) {
        return pim_fail(error, "the Matrix Market banner must start its line");
    }
    for (const char *separator = PIM_SEPARATORS; *separator != '\0'; separator++) {
        pim_split_cells(line, *separator, &cells);
        if (read_ends(reader, &cells, ends, error)) {
            reader->separator = *separator;
            return (reader->title == NULL || title_is_harmless(reader, &cells, error)) &&
                   read_row(reader, line, error);
        }
        /* Words with spaces between them are a header only if they are few. */
        if ((*separator != ' ' || cells.count <= 4) && names_columns(reader, &cells)) {
            free(reader->title);
            reader->title = NULL;
            reader->separator = *separator;
            return true;
        }
    }
    if (line[strspn(line, NUMBER_CHARACTERS PIM_SEPARATORS "\"")] == '\0' ||
        reader->titles++ == PIM_MAX_TITLE_LINES || reader->matrix.present) {
        return pim_fail(error, "expected two vertex ids, which are whole numbers, not '%.40s'",
                        line);
    }
    free(reader->title);
    reader->title = pim_format("%s", line);
    reader->title_line = reader->lines;
    return true;
}

static bool read_line(const char *line, void *context, pim_error_t *error)
{
    reader_t *reader = context;
    const char *start = pim_skip_padding(line);
    reader->lines++;
    if (*start == '\0') {
        return true;
    }
    if (pim_is_comment(start) || *start == '%') {
        return read_comment(reader, start, error);
    }
    /* A header with spaces may stand above rows with another separator. */
    if (reader->separator == ' ' && reader->graph->count == 0 && !reader->matrix.present) {
        reader->separator = 0;
    }
    return reader->separator != 0 ? read_row(reader, line, error)
                                  : read_opening(reader, line, error);
}

bool pim_graph_read(const char *path, pim_graph_t *graph, pim_error_t *error)
{
    *graph = (pim_graph_t){0};
    reader_t reader = {.graph = graph, .columns = {0, 1}};
    bool ok = pim_read_lines(path, read_line, &reader, error);
    number_batch(&reader);
    graph->vertices = reader.ids.count;
    free(reader.ids.slots);
    free(reader.title);
    if (ok && reader.matrix.seen != reader.matrix.entries) {
        return pim_fail(error, "%s:%zu: the file ends after %" PRIu64 " of its %" PRIu64 " entries",
                        path, reader.lines, reader.matrix.seen, reader.matrix.entries);
    }
    return ok && (graph->count != 0 ||
                  pim_fail(error, "%s:%zu: no line has two vertex ids, which are whole numbers",
                           path, reader.lines));
}
