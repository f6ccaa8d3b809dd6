/* Rows as an SVG chart, drawn by gnuplot. */
#ifndef PIM_REPORT_CHART_H
#define PIM_REPORT_CHART_H

#include "select.h"

typedef enum {
    PIM_BARS,
    PIM_STACKS,
    PIM_LINES,
    PIM_SCATTER /* `values` names an array: of numbers, drawn over their index, or of [x, y] */
} pim_chart_kind_t;

enum { PIM_LOG_X = 1, PIM_LOG_Y = 2 };

/* A label is a pattern such as "{design} {size} B", which a row's fields fill in. */
typedef struct {
    const char *experiment;
    const char *title;
    pim_chart_kind_t kind;
    unsigned scales;
    const char *filter;
    const char *series; /* a label */
    const char *x;      /* a label for bars and stacks, a key for lines */
    /* Keys separated by spaces. In a label, {} stands for what follows the key's colon. */
    const char *values;
    const char *x_title;
    const char *y_title;
} pim_chart_t;

/* Ends with a NULL experiment. */
extern const pim_chart_t pim_charts[];

/* `*svg`, which the caller frees, stays NULL if the rows have nothing to draw. `id` is a name that
 * no other chart of the page has. */
bool pim_chart_draw(const pim_chart_t *chart, const cJSON *rows, const char *id, char **svg,
                    pim_error_t *error);

#endif
