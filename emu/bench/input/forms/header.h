/* What the names in an edge list's header say about its columns. */
#ifndef PIM_INPUT_HEADER_H
#define PIM_INPUT_HEADER_H

#include "bench/input/cells.h"

/* Whether the names say which column is the source and which the target. */
bool pim_header_names_ends(const pim_cells_t *header, size_t columns[2]);

/* Whether the first column has no name, or one for the number of the row. */
bool pim_header_numbers_rows(const pim_cells_t *header);

/* Whether a name suggests that the first two columns are not the source and the target. */
bool pim_header_casts_doubt(const pim_cells_t *header);

/* Whether every column after the first two is a weight, a time or the like. */
bool pim_header_explains_rest(const pim_cells_t *header);

#endif
