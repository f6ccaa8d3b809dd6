/* Edge lists: a table with an edge a row. Above it may stand titles, a header, which may be in a
 * comment, or a line of counts. */
#include "form.h"
#include "header.h"
#include "shape.h"

#include <stdlib.h>
#include <string.h>

#define NUMBER_CHARACTERS "0123456789+-.eE"
#define NAME_THEM "give --columns SOURCE,TARGET, by name or by number from 1"

/* A line with more words than this, between spaces, is more likely a title than a header. It counts
 * as a header only if the rows have as many cells. */
#define FEW_WORDS 4u

/* A line above the edges that may turn out to be their header. */
typedef struct {
    char *text; /* NULL if there was no such line */
    size_t line;
} kept_t;

typedef struct {
    bool started;
    pim_wanted_t wanted;
    bool skips_counts; /* --format counted */
    char separator;    /* 0 until a header or an edge shows it */
    size_t columns[2];
    size_t header_line; /* the line that named the columns, or 0 */
    size_t header_width;
    bool header_is_comment;
    /* Each row so far has a cell more than the header, and starts with its own number. */
    bool numbered_rows;
    kept_t title;   /* the last line of text before the edges */
    kept_t comment; /* the last comment that names the ends, or else the last comment */
    bool comment_names_ends;
    size_t titles;
    pim_shape_t shape;
    uint64_t declared_edges;
} list_t;

static void keep(kept_t *kept, const char *text, size_t line)
{
    free(kept->text);
    *kept = (kept_t){text != NULL ? pim_format("%s", text) : NULL, line};
}

static bool names_ends(const list_t *list, const pim_cells_t *header, size_t columns[2])
{
    if (list->wanted.count == 0) {
        return pim_header_names_ends(header, columns);
    }
    return list->wanted.by_name && pim_find_wanted(header, &list->wanted, columns);
}

/* Looks for a separator with which the line names the two ends of an edge, and splits it there.
 * Gives that separator, or 0 if there is none. */
static char split_header(const list_t *list, const char *text, pim_cells_t *header,
                         size_t columns[2])
{
    for (const char *separator = PIM_SEPARATORS; *separator != '\0'; separator++) {
        pim_split_cells(text, *separator, header);
        if (names_ends(list, header, columns)) {
            return *separator;
        }
    }
    return 0;
}

/* Whether the user has settled which columns are the ends. */
static bool is_told(const pim_attempt_t *attempt)
{
    return attempt->certainty == PIM_DECLARED || attempt->reading->columns != NULL;
}

static bool read_comment(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    list_t *list = attempt->state;
    pim_cells_t words;
    size_t columns[2] = {0, 0};
    uint64_t edges;
    /* SNAP's files declare their size as "# Nodes: 3 Edges: 4". */
    pim_split_cells(line->text, ' ', &words);
    if (pim_find_column(&words, "nodes", columns) == 1 &&
        pim_cell_named(pim_cell_at(&words, columns[0] + 2), "edges") &&
        pim_cell_whole(pim_cell_at(&words, columns[0] + 3), &edges)) {
        list->declared_edges = edges;
    }
    if (attempt->edges.graph.count != 0) {
        return !pim_is_banner(line->text) ||
               pim_fail(error, "a Matrix Market banner in the middle of the file");
    }
    /* The names may follow a colon, as in "# columns: time src dst". */
    const char *colon = strchr(line->text, ':');
    const char *text = colon != NULL ? colon + 1 : line->text;
    char separator = split_header(list, text, &words, columns);
    /* In prose such as "edges from one to another", the words from and to name no columns. */
    bool names = separator != 0 &&
                 (separator != ' ' || list->wanted.by_name || columns[0] + 1 == columns[1] ||
                  columns[1] + 1 == columns[0] || !pim_cell_named(words.at[columns[0]], "from"));
    if (names || (!list->comment_names_ends && *pim_skip_padding(text) != '\0')) {
        keep(&list->comment, text, line->number);
        list->comment_names_ends = names;
    }
    return true;
}

static bool read_ends(const size_t columns[2], const pim_cells_t *cells, uint64_t ends[2],
                      pim_error_t *error)
{
    for (size_t end = 0; end < 2; end++) {
        pim_cell_t cell = pim_cell_at(cells, columns[end]);
        if (cell.length == 0) {
            return pim_fail(error, "an edge needs two vertex ids, and column %zu is empty",
                            columns[end] + 1);
        }
        if (!pim_read_id(cell, &ends[end], error)) {
            return false;
        }
    }
    return true;
}

/* Whether neither a header line nor an unusual choice of columns says what the rows are, so that
 * only their shape can. */
static bool is_bare(const list_t *list)
{
    return list->columns[0] == 0 && list->columns[1] == 1 &&
           (list->header_line == 0 || list->header_is_comment);
}

static bool read_row(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    list_t *list = attempt->state;
    pim_cells_t cells;
    uint64_t ends[2];
    uint64_t number;
    char separator = list->separator;
    if (separator == '\t' && strchr(line->text, '\t') == NULL) {
        separator = ' ';
    }
    pim_split_cells(line->text, separator, &cells);
    if (cells.open_quote) {
        return pim_fail(error, "a quote is not closed");
    }
    if (!read_ends(list->columns, &cells, ends, error)) {
        return false;
    }
    list->numbered_rows = list->numbered_rows && cells.count == list->header_width + 1 &&
                          pim_cell_whole(cells.at[0], &number) &&
                          number == attempt->edges.graph.count + 1;
    bool strict = !is_told(attempt) && cells.count != list->header_width;
    return (!is_bare(list) || pim_shape_add(&list->shape, &cells, line->number, strict, error)) &&
           pim_edges_add(&attempt->edges, ends[0], ends[1], error);
}

/* Checks the line of text above the first row. Fails if it is a row with a mistake in it, or a
 * header that leaves in doubt which columns are the ends. */
static bool title_is_harmless(const pim_attempt_t *attempt, const pim_cells_t *row,
                              pim_error_t *error)
{
    const list_t *list = attempt->state;
    pim_cells_t title;
    uint64_t id;
    pim_split_cells(list->title.text, list->separator, &title);
    /* R leaves the column of row numbers out of a header. */
    bool lacks_first = title.count + 1 == row->count && *list->title.text == '"';
    if (title.count != row->count && !lacks_first) {
        return true;
    }
    if (!is_told(attempt) && (lacks_first || pim_header_numbers_rows(&title))) {
        return pim_fail(error, "the first column seems to number the rows; " NAME_THEM);
    }
    if (pim_cell_whole(pim_cell_at(&title, list->columns[0]), &id) ||
        pim_cell_whole(pim_cell_at(&title, list->columns[1]), &id)) {
        return pim_fail(error,
                        "line %zu, '%.40s', is neither a header nor an edge; if it is a title, "
                        "start it with #",
                        list->title.line, list->title.text);
    }
    return is_told(attempt) ||
           (!pim_header_casts_doubt(&title) && pim_header_explains_rest(&title)) ||
           pim_fail(error,
                    "the header in line %zu, '%.60s', does not name the two ends; " NAME_THEM,
                    list->title.line, list->title.text);
}

/* Checks the comment above the first row in the same way. A comment is often prose, so only names
 * that we know can raise a doubt. */
static bool comment_is_harmless(const list_t *list, const pim_cells_t *row, pim_error_t *error)
{
    pim_cells_t words;
    size_t columns[2];
    bool doubt = false;
    if (list->comment_names_ends) {
        (void)split_header(list, list->comment.text, &words, columns);
        doubt = columns[0] != 0 || columns[1] != 1;
    }
    for (const char *separator = PIM_SEPARATORS; !doubt && *separator != '\0'; separator++) {
        pim_split_cells(list->comment.text, *separator, &words);
        doubt = words.count == row->count &&
                (pim_header_casts_doubt(&words) || pim_cell_named(words.at[0], "id index"));
    }
    return !doubt || row->count == 2 ||
           pim_fail(error,
                    "the comment in line %zu, '%.60s', leaves the two ends in doubt; " NAME_THEM,
                    list->comment.line, list->comment.text);
}

/* Whether a title or a comment names the ends, and has a name for each of the row's cells. */
static bool is_header_of(const list_t *list, const kept_t *kept, const pim_cells_t *row,
                         size_t columns[2])
{
    pim_cells_t header;
    size_t named[2];
    if (kept->text == NULL || split_header(list, kept->text, &header, named) == 0 ||
        header.count != row->count) {
        return false;
    }
    memcpy(columns, named, sizeof named);
    return true;
}

/* Whether a line is the first row. If so, settles the separator and the columns. */
static bool starts_rows(list_t *list, const char *text, pim_cells_t *row)
{
    for (const char *separator = PIM_SEPARATORS; *separator != '\0'; separator++) {
        size_t columns[2] = {list->columns[0], list->columns[1]};
        uint64_t ends[2];
        pim_error_t ignored;
        const kept_t *header = NULL;
        pim_split_cells(text, *separator, row);
        if (is_header_of(list, &list->title, row, columns)) {
            header = &list->title;
        } else if (list->header_line == 0 && list->comment_names_ends &&
                   is_header_of(list, &list->comment, row, columns)) {
            header = &list->comment;
        }
        if (read_ends(columns, row, ends, &ignored)) {
            list->separator = *separator;
            memcpy(list->columns, columns, sizeof columns);
            if (header != NULL) {
                list->header_line = header->line;
                list->header_width = row->count;
                list->header_is_comment = header == &list->comment;
            }
            return true;
        }
    }
    return false;
}

static bool read_first_row(pim_attempt_t *attempt, const pim_line_t *line, const pim_cells_t *row,
                           pim_error_t *error)
{
    const list_t *list = attempt->state;
    if (list->wanted.by_name && list->header_line == 0) {
        return pim_fail(error, "no header above this row has the names of --columns %s",
                        attempt->reading->columns);
    }
    if (list->title.text != NULL && list->header_line != list->title.line &&
        !title_is_harmless(attempt, row, error)) {
        return false;
    }
    return (list->header_line != 0 || list->comment.text == NULL || is_told(attempt) ||
            comment_is_harmless(list, row, error)) &&
           read_row(attempt, line, error);
}

static bool read_header(list_t *list, const pim_line_t *line)
{
    pim_cells_t header;
    size_t columns[2];
    char separator = split_header(list, line->text, &header, columns);
    if (separator == 0 || (separator == ' ' && header.count > FEW_WORDS)) {
        return false;
    }
    keep(&list->title, NULL, 0);
    memcpy(list->columns, columns, sizeof columns);
    /* A header with spaces may stand above rows with another separator. */
    list->separator = (char)(separator == ' ' ? 0 : separator);
    list->header_line = line->number;
    list->header_width = header.count;
    list->numbered_rows = true;
    return true;
}

/* Takes a line of counts above the edges: one of up to two numbers on lines of their own or, with
 * --format counted, a first line of several. False if the line is not that. */
static bool read_counts(list_t *list, const char *text)
{
    pim_shape_t *shape = &list->shape;
    pim_scan_t scan = pim_scan(text);
    uint64_t count;
    if (shape->lones == 2 || !pim_scan_whole(&scan, &count)) {
        return false;
    }
    bool alone = *pim_skip_padding(scan.rest) == '\0';
    if (!alone && !(list->skips_counts && shape->lones == 0)) {
        return false;
    }
    shape->lone[shape->lones++] = count;
    return true;
}

/* Reads a line while no edge has been seen. It may be counts, a title, a header or the first edge.
 */
static bool read_opening(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    list_t *list = attempt->state;
    pim_cells_t row;
    if (strstr(line->text, "%%MatrixMarket") != NULL) {
        return pim_fail(error, "the Matrix Market banner must start its line");
    }
    if (read_counts(list, line->text)) {
        return true;
    }
    if (starts_rows(list, line->text, &row)) {
        return read_first_row(attempt, line, &row, error);
    }
    if (read_header(list, line)) {
        return true;
    }
    if (line->text[strspn(line->text, NUMBER_CHARACTERS PIM_SEPARATORS "\"")] == '\0' ||
        list->titles++ == PIM_MAX_TITLE_LINES) {
        return pim_fail(error, "expected two vertex ids, which are whole numbers, not '%.40s'",
                        line->text);
    }
    keep(&list->title, line->text, line->number);
    return true;
}

static bool start(list_t *list, const char *columns, pim_error_t *error)
{
    list->started = true;
    list->columns[1] = 1;
    if (!pim_parse_wanted(columns, 2, &list->wanted)) {
        return pim_fail(error,
                        "--columns takes the source and the target, each as its name or as "
                        "its number from 1, not '%s'",
                        columns);
    }
    return list->wanted.by_name || pim_find_wanted(NULL, &list->wanted, list->columns);
}

static bool read_line(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    list_t *list = attempt->state;
    if (!list->started && !start(list, attempt->reading->columns, error)) {
        return false;
    }
    if (line->kind != PIM_DATA_LINE) {
        return line->kind == PIM_BLANK_LINE || read_comment(attempt, line, error);
    }
    return list->separator != 0 ? read_row(attempt, line, error)
                                : read_opening(attempt, line, error);
}

static bool read_counted_line(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    ((list_t *)attempt->state)->skips_counts = true;
    return read_line(attempt, line, error);
}

static void tell_how(const list_t *list, bool counts, pim_graph_t *graph)
{
    pim_tell_how(graph->how, ": each row is a directed edge from column %zu to column %zu",
                 list->columns[0] + 1, list->columns[1] + 1);
    if (list->header_line != 0) {
        pim_tell_how(graph->how, ", as line %zu names them", list->header_line);
    }
    pim_tell_how(graph->how, ".");
    if (counts || list->shape.lones != 0) {
        pim_tell_how(graph->how, " The first line of numbers is counts, not an edge.");
    }
    if (list->title.text != NULL && list->title.line != list->header_line) {
        pim_tell_how(graph->how, " The text down to line %zu is skipped.", list->title.line);
    }
    pim_tell_declared_edges(graph, list->declared_edges);
}

static bool finish(pim_attempt_t *attempt, pim_graph_t *graph, pim_error_t *error)
{
    const list_t *list = attempt->state;
    bool counts = false;
    if (graph->count == 0) {
        return pim_fail(error, "no line has two vertex ids, which are whole numbers");
    }
    if (list->numbered_rows && graph->count > 2 && !is_told(attempt)) {
        return pim_fail(error,
                        "the rows have one cell more than the header, and the first seems to "
                        "number them; " NAME_THEM);
    }
    if (is_bare(list) && attempt->certainty != PIM_DECLARED &&
        !pim_shape_has_counts(&list->shape, graph->vertices, &counts, error)) {
        return false;
    }
    if (list->header_line == 0 && !is_told(attempt) &&
        !pim_shape_is_edges(&list->shape, counts, error)) {
        return false;
    }
    if (counts) {
        pim_graph_drop_first(graph);
    }
    tell_how(list, counts, graph);
    return true;
}

static void free_state(void *state)
{
    list_t *list = state;
    free(list->title.text);
    free(list->comment.text);
}

const pim_form_t pim_form_edges = {"edges",   "an edge list", sizeof(list_t),
                                   read_line, finish,         free_state};
const pim_form_t pim_form_counted = {"counted",         "an edge list", sizeof(list_t),
                                     read_counted_line, finish,         free_state};
