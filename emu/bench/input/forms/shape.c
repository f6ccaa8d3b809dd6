#include "shape.h"

#include <inttypes.h>
#include <string.h>

/* With fewer rows, an edge may look like counts by chance. */
#define FEW_ROWS 10u

#define COUNTS_OR_EDGE "give --format counted if it is, or --format edges if it is an edge"

static uint64_t larger(uint64_t one, uint64_t other)
{
    return one > other ? one : other;
}

static pim_numbers_t numbers_of(const pim_cells_t *row)
{
    pim_numbers_t numbers = {.width = row->count, .digits_only = true};
    /* An empty third cell may be a missing weight. In a wider row, empty cells at the end are a
     * spreadsheet's padding. */
    while (row->count > 3 && row->at[numbers.width - 1].length == 0) {
        numbers.width--;
    }
    bool has_text = false;
    for (size_t index = 0; index < numbers.width; index++) {
        pim_cell_t cell = row->at[index];
        if (index == numbers.wholes && index < PIM_WIDEST_EDGE &&
            pim_cell_whole(cell, &numbers.values[index])) {
            numbers.wholes++;
            numbers.digits_only &= strspn(cell.text, "0123456789") >= cell.length;
        } else {
            has_text |= cell.length != 0 && !pim_cell_numeric(cell);
        }
    }
    numbers.width = has_text ? 0 : numbers.width;
    return numbers;
}

static bool may_be_neighbours(const pim_numbers_t *row)
{
    for (size_t index = 1; index < row->wholes; index++) {
        for (size_t other = 0; other < index; other++) {
            if (row->values[index] == row->values[other]) {
                return false;
            }
        }
    }
    return row->wholes == row->width;
}

static void take_in(pim_shape_t *shape, const pim_numbers_t *row)
{
    for (size_t index = 0; index < row->wholes; index++) {
        shape->largest[index] = larger(shape->largest[index], row->values[index]);
    }
    for (size_t end = 0; end < 2; end++) {
        uint64_t first = shape->first.values[end];
        shape->first_recurs[end] |= row->values[0] == first || row->values[1] == first;
    }
    if (shape->rows != 0) {
        shape->source_falls |= row->values[0] < shape->last_source;
        shape->source_skips |= row->values[0] != shape->last_source + 1;
    }
    shape->last_source = row->values[0];
    shape->third_not_whole |= row->wholes < 3;
    shape->unlike_neighbours |= !may_be_neighbours(row);
    shape->rows++;
}

/* Whether this row seems to be the first edge after a list of the vertices. Some files start with
 * such a list, in which each vertex's name is its number so that the rows look like self-loops, and
 * then leave a gap. */
static bool follows_vertices(pim_shape_t *shape, const pim_numbers_t *row, size_t line)
{
    bool is_first = shape->first.wholes == 0;
    bool is_loop = row->values[0] == row->values[1];
    bool after_loops = shape->loops_line != 0;
    bool after_gap = line != shape->loops_line + 1;
    shape->loops_line = is_loop && (is_first || (after_loops && !after_gap)) ? line : 0;
    return after_loops && after_gap && shape->rows != 0;
}

bool pim_shape_add(pim_shape_t *shape, const pim_cells_t *row, size_t line, bool strict,
                   pim_error_t *error)
{
    pim_numbers_t numbers = numbers_of(row);
    if (strict && numbers.width > PIM_WIDEST_EDGE) {
        return pim_fail(error,
                        "the row has more than the %u numbers of an edge with its weight and "
                        "time, and no header names them",
                        PIM_WIDEST_EDGE);
    }
    if (strict && follows_vertices(shape, &numbers, line)) {
        return pim_fail(error, "the rows above the gap join each vertex to itself, so they may "
                               "list the vertices; delete them if they do");
    }
    if (shape->first.wholes == 0) {
        shape->first = numbers;
        return true;
    }
    take_in(shape, &numbers);
    if (shape->width == 0) {
        shape->width = numbers.width;
        shape->width_line = line;
    }
    return !strict || numbers.width == 0 || numbers.width == shape->width ||
           pim_fail(error, "the rows are ragged: this one has %zu numbers, and line %zu has %zu",
                    numbers.width, shape->width_line, shape->width);
}

static uint64_t largest_id(const pim_shape_t *shape)
{
    return larger(shape->largest[0], shape->largest[1]);
}

static bool check_lone_counts(const pim_shape_t *shape, uint32_t vertices, pim_error_t *error)
{
    uint64_t rows = shape->rows + 1;
    uint64_t largest =
        larger(largest_id(shape), larger(shape->first.values[0], shape->first.values[1]));
    uint64_t last = shape->lone[shape->lones - 1];
    bool counts_rows = last == rows || (shape->lones == 2 && 2 * last == rows);
    bool counts_vertices = shape->lone[0] >= largest || shape->lone[0] == vertices;
    return counts_rows || (shape->lones == 1 && counts_vertices) ||
           pim_fail(error,
                    "the number %" PRIu64 " above the rows does not count the %" PRIu64 " edges; "
                    "--format counted skips it",
                    last, rows);
}

/* Whether two numbers count the vertices and the edges of the rows after the first. */
static bool count_the_rest(const pim_shape_t *shape, uint64_t distinct, uint64_t vertices,
                           uint64_t edges)
{
    bool both_directions = shape->rows == 2 * edges && edges > largest_id(shape);
    return (edges == shape->rows || both_directions) &&
           (vertices >= largest_id(shape) ||
            (vertices == distinct && shape->first.width == shape->width));
}

/* Whether the first row is unlike an edge, because no other edge has either of its ends. Its first
 * number may recur if it is the highest of the vertices 1, 2, 3 and so on, since that is also their
 * count. */
static bool is_apart(const pim_shape_t *shape, uint64_t distinct)
{
    bool is_last = shape->first.values[0] == distinct && distinct == largest_id(shape);
    return shape->first.width == 2 && !shape->first_recurs[1] &&
           (!shape->first_recurs[0] || is_last);
}

bool pim_shape_has_counts(const pim_shape_t *shape, uint32_t vertices, bool *counts,
                          pim_error_t *error)
{
    const pim_numbers_t *first = &shape->first;
    const uint64_t *value = first->values;
    *counts = false;
    if (shape->lones != 0) {
        return check_lone_counts(shape, vertices, error);
    }
    if (shape->rows == 0 || !first->digits_only || first->wholes != first->width) {
        return true;
    }
    uint64_t distinct = vertices;
    distinct -= !shape->first_recurs[0];
    distinct -= !shape->first_recurs[1] && value[0] != value[1];
    uint64_t largest = largest_id(shape);
    bool stands_out = first->width != shape->width || shape->rows >= FEW_ROWS;
    bool sizes_a_matrix = first->width == 3 && value[2] == shape->rows &&
                          value[0] >= shape->largest[0] && value[1] >= shape->largest[1];
    bool in_doubt;
    if (sizes_a_matrix) {
        *counts = value[0] == value[1];
        in_doubt = !*counts;
    } else if (count_the_rest(shape, distinct, value[0], value[1])) {
        *counts = stands_out || is_apart(shape, distinct);
        in_doubt = !*counts;
    } else if (count_the_rest(shape, distinct, value[1], value[0])) {
        *counts = stands_out && value[0] > largest + 1;
        in_doubt = !*counts && !shape->first_recurs[0] && value[0] > largest;
    } else {
        /* In a file that was cut short the counts no longer fit the rows, but they still stand out
         * by being beyond all the ids. */
        in_doubt = shape->rows >= 2 && value[0] >= largest && value[1] >= largest &&
                   larger(value[0], value[1]) - largest > 1;
    }
    return !in_doubt ||
           pim_fail(error,
                    "the first row, which starts with %" PRIu64 " and %" PRIu64 ", may be a line "
                    "of counts for the %" PRIu64 " after it; " COUNTS_OR_EDGE,
                    value[0], value[1], shape->rows);
}

/* Whether the third column has whole numbers of about the size of the second's, as ids would. */
static bool third_is_like_second(const pim_shape_t *shape)
{
    return !shape->third_not_whole && shape->largest[2] > shape->largest[1] / 2 &&
           shape->largest[1] > shape->largest[2] / 2;
}

/* Says what the rows may be other than edges; NULL if they look like nothing else. */
static const char *other_meaning(const pim_shape_t *all)
{
    uint64_t others = larger(all->largest[1], larger(all->largest[2], all->largest[3]));
    if (all->width < 3 || all->rows < 2) {
        return NULL;
    }
    if (all->rows == all->width && largest_id(all) <= 1 && others <= 1) {
        return "the rows may be those of an adjacency matrix";
    }
    if (!all->source_skips && !all->unlike_neighbours && others <= all->largest[0]) {
        return "each vertex has one row, so the rows may list neighbours";
    }
    if (!third_is_like_second(all)) {
        return NULL;
    }
    if (all->lones == 1 && all->lone[0] == all->rows) {
        return "the rows may be the elements of a mesh, or lists of neighbours";
    }
    bool rises = !all->source_falls && all->largest[0] > all->first.values[0];
    if (rises && all->largest[0] / 2 > larger(all->largest[1], all->largest[2])) {
        return "the first column only rises, far beyond the next two, as a time or a row's number";
    }
    return NULL;
}

bool pim_shape_is_edges(const pim_shape_t *shape, bool counts, pim_error_t *error)
{
    pim_shape_t all = *shape;
    if (!counts) {
        size_t width = shape->first.width;
        if (width != 0 && shape->width != 0 && width != shape->width) {
            return pim_fail(error,
                            "the rows are ragged: the first has %zu numbers, and line %zu "
                            "has %zu",
                            width, shape->width_line, shape->width);
        }
        /* Add the first row to the others. take_in treats it as the last, so the two flags about
         * the order of the rows are then put right. */
        take_in(&all, &shape->first);
        all.source_falls = shape->source_falls;
        all.source_skips =
            shape->source_skips || shape->first.values[0] + shape->rows != shape->last_source;
    }
    const char *doubt = other_meaning(&all);
    return doubt == NULL || pim_fail(error, "%s", doubt);
}
