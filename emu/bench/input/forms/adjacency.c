/* Adjacency lists: each row is a vertex, perhaps a colon, and then its neighbours.
 *
 * A list of weighted edges looks the same, and so do lists that include degrees or weights. So
 * without --format this form is accepted only if each vertex has one row, and either the file says
 * what it is or its graph is symmetric. */
#include "form.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    pim_ids_t heads; /* the vertices that start a row */
    size_t titles;
    uint64_t first_head;
    bool starts_short; /* the first row has at most two numbers, as a line of counts would */
    bool announced;    /* a comment or a colon shows that these are adjacency lists */
    bool has_wide_row; /* some row has more than one neighbour */
    bool lacks_degree; /* some row's second number cannot be a count of the neighbours after it */
} lists_t;

/* Whether a comment says that adjacency lists follow. Those of Python's NetworkX start with the
 * time, as "# GMT ...". */
static bool announces_lists(const char *comment)
{
    pim_scan_t scan = pim_scan(comment);
    pim_cell_t word;
    bool after_adjacency = false;
    for (size_t index = 0; index < PIM_MAX_CELLS && pim_scan_cell(&scan, &word); index++) {
        if (pim_cell_named(word, "adjlist writeadjlist adjacencylist adjacencylists") ||
            (after_adjacency && pim_cell_named(word, "list lists")) ||
            (index == 0 && pim_cell_named(word, "gmt"))) {
            return true;
        }
        after_adjacency = pim_cell_named(word, "adjacency");
    }
    return false;
}

static bool named_as_lists(const char *path)
{
    const char *ending = strstr(path, ".adjlist");
    return ending != NULL && strchr(ending, '/') == NULL;
}

static bool read_neighbours(pim_attempt_t *attempt, uint64_t head, pim_scan_t *scan,
                            pim_error_t *error)
{
    lists_t *lists = attempt->state;
    uint64_t count = 0;
    uint64_t first = 0;
    for (pim_cell_t cell; pim_scan_cell(scan, &cell); count++) {
        uint64_t neighbour;
        if (!pim_read_id(cell, &neighbour, error) ||
            !pim_edges_add(&attempt->edges, head, neighbour, error)) {
            return false;
        }
        first = count == 0 ? neighbour : first;
    }
    if (lists->heads.count == 1) {
        lists->first_head = head;
        lists->starts_short = count <= 1;
    }
    lists->has_wide_row |= count > 1;
    lists->lacks_degree |= first + 1 != count;
    return true;
}

static bool read_row(pim_attempt_t *attempt, const char *text, pim_error_t *error)
{
    lists_t *lists = attempt->state;
    pim_scan_t scan = pim_scan(text);
    pim_cell_t cell = {text, strspn(text, "0123456789")};
    const char *colon = text + cell.length + strspn(text + cell.length, " \t");
    if (*colon == ':') {
        lists->announced = true;
        scan = pim_scan(colon + 1);
    } else {
        (void)pim_scan_cell(&scan, &cell);
    }
    uint64_t head;
    uint32_t rows = lists->heads.count;
    if (!pim_read_id(cell, &head, error) || !pim_edges_fit(rows, error)) {
        return false;
    }
    if (pim_ids_number(&lists->heads, head) != rows && attempt->certainty != PIM_DECLARED) {
        return pim_fail(error, "vertex %" PRIu64 " has a second row", head);
    }
    return read_neighbours(attempt, head, &scan, error);
}

static bool read_line(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error)
{
    lists_t *lists = attempt->state;
    bool opening = lists->heads.count == 0;
    if (line->kind == PIM_COMMENT_LINE && opening) {
        lists->announced |= announces_lists(line->text);
    }
    if (line->kind != PIM_DATA_LINE) {
        return true;
    }
    const char *text = line->text + strspn(line->text, " \t\"");
    if (opening && isalpha((unsigned char)*text) && lists->titles++ < PIM_MAX_TITLE_LINES) {
        return true;
    }
    attempt->resembles = lists->announced;
    return read_row(attempt, text, error);
}

static bool finish(pim_attempt_t *attempt, pim_graph_t *graph, pim_error_t *error)
{
    const lists_t *lists = attempt->state;
    pim_tell_how(graph->how, ": each row is a vertex and then the targets of its edges.");
    pim_tell_lone_vertices(graph, lists->heads.count);
    if (attempt->certainty == PIM_DECLARED) {
        return true;
    }
    attempt->resembles = lists->has_wide_row;
    if (lists->has_wide_row && !lists->lacks_degree) {
        return pim_fail(error, "the second number of each row may be a degree, not a neighbour");
    }
    if (lists->starts_short && lists->first_head + 1 == lists->heads.count) {
        return pim_fail(error, "the first row may be a count of the others");
    }
    /* Text above the rows may be a header, which would give the columns other meanings. */
    bool announced = (lists->announced || named_as_lists(attempt->path)) && lists->titles == 0;
    if (!announced && !(lists->has_wide_row && pim_graph_is_symmetric(graph))) {
        return pim_fail(error, "it can be read so, but nothing in it says that it is one");
    }
    attempt->certainty = announced && lists->has_wide_row ? PIM_CHECKED : PIM_POSSIBLE;
    return true;
}

static void free_state(void *state)
{
    free(((lists_t *)state)->heads.slots);
}

const pim_form_t pim_form_adjacency = {"adjacency", "an adjacency list", sizeof(lists_t), read_line,
                                       finish,      free_state};
