/* The points that a chart takes from rows. */
#ifndef PIM_REPORT_SERIES_H
#define PIM_REPORT_SERIES_H

#include "chart.h"

typedef struct {
    size_t series;
    double x; /* for groups and stacks, the number of a category */
    double y;
} pim_point_t;

/* Names have only letters, digits, spaces and plain punctuation, whatever the rows hold. */
typedef struct {
    pim_words_t series;
    pim_words_t designs; /* of the first row of each series */
    pim_words_t categories;
    pim_point_t *points;
    size_t count;
} pim_series_t;

pim_series_t pim_series_gather(const pim_chart_t *chart, const cJSON *rows);
void pim_series_free(pim_series_t *data);

#endif
