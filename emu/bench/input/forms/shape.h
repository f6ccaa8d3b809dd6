/* Judges a table of numbers whose columns have no names by its shape: whether its first row is an
 * edge or the counts of the others, and whether each of the others is surely one edge. */
#ifndef PIM_INPUT_SHAPE_H
#define PIM_INPUT_SHAPE_H

#include "bench/input/cells.h"
#include "platform/error.h"

/* An edge has at most a source, a target, a weight and a time. A wider row is more likely a list of
 * neighbours. */
#define PIM_WIDEST_EDGE 4u

/* One row. */
typedef struct {
    size_t width;  /* its cells, or 0 if any of them is text */
    size_t wholes; /* how many of the first cells are whole numbers, which `values` has */
    uint64_t values[PIM_WIDEST_EDGE];
    bool digits_only; /* none of those is written like 7.0 or 1e3 */
} pim_numbers_t;

/* All zero before the first line. */
typedef struct {
    uint64_t lone[2]; /* numbers on lines of their own, above the rows */
    size_t lones;
    pim_numbers_t first; /* the first row, which may be counts */
    /* The last row's line, as long as all rows are self-loops with no gap between them; or else 0.
     */
    size_t loops_line;
    uint64_t rows; /* after the first; the fields below describe these */
    size_t width;
    size_t width_line; /* the line that set the width */
    uint64_t largest[PIM_WIDEST_EDGE];
    uint64_t last_source;
    bool first_recurs[2];   /* whether each of the first row's two numbers is also a later vertex */
    bool source_falls;      /* some row's source is lower than the one before */
    bool source_skips;      /* some row's source is not the one before plus 1 */
    bool third_not_whole;   /* some row has no whole number in its third cell */
    bool unlike_neighbours; /* some row has a number twice, or one that is not whole */
} pim_shape_t;

/* Takes a row of at least two whole numbers. With `strict`, fails if it is too wide, or not as wide
 * as the others. */
bool pim_shape_add(pim_shape_t *shape, const pim_cells_t *row, size_t line, bool strict,
                   pim_error_t *error);

/* Decides whether the first row is counts, or fails if that is in doubt. `vertices` is the number
 * of different ids in all rows, the first included. */
bool pim_shape_has_counts(const pim_shape_t *shape, uint32_t vertices, bool *counts,
                          pim_error_t *error);

/* Fails if the rows look like something other than edges. */
bool pim_shape_is_edges(const pim_shape_t *shape, bool counts, pim_error_t *error);

#endif
