/* Picking rows and values out of a result, which may have come from a file and lack any of them. */
#ifndef PIM_REPORT_SELECT_H
#define PIM_REPORT_SELECT_H

#include "bench/bench.h"

/* A filter is terms such as "design=sw" or "layout!csr", separated by spaces; all must hold.
 * An underscore in a value stands for a space. */
bool pim_row_matches(const cJSON *row, const char *filter);

/* A field as a table shows it; "" if the row has none. */
const char *pim_field_text(const cJSON *row, const char *key, char buffer[PIM_CELL_BYTES]);

/* The number `key` of the first row that matches, among a result's rows and then its summary. NaN
 * if there is none. */
double pim_select(const cJSON *result, const char *filter, const char *key);

typedef struct {
    size_t count;
    double mean; /* geometric */
    double least;
    double most;
} pim_ratios_t;

/* Divides the number `key` of each row that matches `over` by that of the row for the same
 * tasklets, size and pattern that matches `under`, if there is one. */
pim_ratios_t pim_select_ratios(const cJSON *result, const char *key, const char *over,
                               const char *under);

#endif
