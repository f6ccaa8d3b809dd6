/* The shape of a table of numbers whose columns have no names: whether its first line is an edge or
 * counts, and whether the rest is surely an edge a row. */
#ifndef PIM_INPUT_SHAPE_H
#define PIM_INPUT_SHAPE_H

#include "bench/input/cells.h"
#include "platform/error.h"

/* Source, target, weight and time. More numbers in a row are more likely to be neighbours. */
#define PIM_WIDEST_EDGE 4u

typedef struct {
    size_t width;  /* 0 if the row has text too */
    size_t wholes; /* how many of the first cells are whole numbers, which `values` has */
    uint64_t values[PIM_WIDEST_EDGE];
    bool digits_only;
} pim_numbers_t;

/* All zero before the first line. */
typedef struct {
    uint64_t lone[2]; /* numbers on lines of their own, above the rows */
    size_t lones;
    pim_numbers_t first; /* the first row, which may be counts */
    size_t loops_line;   /* the last, while all rows are self-loops on successive lines; else 0 */
    uint64_t rows;       /* the fields below describe those after the first */
    size_t width;
    size_t width_line;
    uint64_t largest[PIM_WIDEST_EDGE];
    uint64_t last_source;
    bool first_recurs[2];   /* each of the first row's two numbers, as a vertex */
    bool source_falls;      /* from one row to the next */
    bool source_skips;      /* does anything but rise by 1 */
    bool third_not_whole;   /* in any row */
    bool unlike_neighbours; /* a row has a number twice, or one that is not whole */
} pim_shape_t;

/* Takes a row of at least two whole numbers. With `strict`, fails if it is too wide, or not as wide
 * as the others. */
bool pim_shape_add(pim_shape_t *shape, const pim_cells_t *row, size_t line, bool strict,
                   pim_error_t *error);

/* Decides whether the first row is counts, or fails if that is in doubt. `vertices` are those of
 * all rows, the first too. */
bool pim_shape_has_counts(const pim_shape_t *shape, uint32_t vertices, bool *counts,
                          pim_error_t *error);

/* Fails if the rows look like something other than edges. */
bool pim_shape_is_edges(const pim_shape_t *shape, bool counts, pim_error_t *error);

#endif
