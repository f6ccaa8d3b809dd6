/* Picks rows and values out of a result. It may have come from a file, so any of them may be
 * missing. */
#ifndef PIM_REPORT_SELECT_H
#define PIM_REPORT_SELECT_H

#include "bench/bench.h"

/* A filter is terms separated by spaces, all of which must hold: "design=sw" asks for a value, and
 * "layout!csr" for any other. An underscore in a value stands for a space. */
bool pim_row_matches(const cJSON *row, const char *filter);

/* A field as a table shows it; "" if the row has none. */
const char *pim_field_text(const cJSON *row, const char *key, char buffer[PIM_CELL_BYTES]);

/* The number `key` of the first row that matches, among a result's rows and then its summary. NaN
 * if there is none. */
double pim_select(const cJSON *result, const char *filter, const char *key);

/* A summary of some ratios. All zero is that of none. */
typedef struct {
    size_t count;
    double logarithms; /* their sum */
    double least;
    double most;
} pim_ratios_t;

void pim_ratios_join(pim_ratios_t *ratios, pim_ratios_t more);
double pim_geometric_mean(pim_ratios_t ratios);

/* Divides the number `key` of each row that matches `over` by that of the row for the same
 * tasklets, size and pattern that matches `under`, if there is one. Gives no ratios at all if one
 * is 0 or not finite. */
pim_ratios_t pim_select_ratios(const cJSON *result, const char *key, const char *over,
                               const char *under);

#endif
