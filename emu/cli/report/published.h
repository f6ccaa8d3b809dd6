/* The paper's figures, and how ours follow from a result. */
#ifndef PIM_REPORT_PUBLISHED_H
#define PIM_REPORT_PUBLISHED_H

#include "select.h"

typedef struct {
    const char *experiment;
    const char *what;
    const char *paper;
    const char *key; /* of our value, in the first row that matches the filter */
    const char *filter;
    /* A second filter, or NULL. With it, our figure is the value divided by that of the row which
     * it picks; or, if the unit is "%", how much lower the value is than that row's. */
    const char *baseline;
    const char *unit;
    /* Why ours is far from the paper's, as measured; NULL if it is not. "{FILTER:KEY}" stands for
     * that number of the same run. */
    const char *reason;
} pim_published_t;

/* Ends with a NULL experiment. */
extern const pim_published_t pim_published[];

/* NaN if the result lacks a row that it needs. */
double pim_our_figure(const pim_published_t *figure, const cJSON *result);

#endif
