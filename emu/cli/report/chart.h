/* Rows as an SVG chart, drawn by gnuplot. */
#ifndef PIM_REPORT_CHART_H
#define PIM_REPORT_CHART_H

#include "select.h"

typedef enum {
    /* The values of each category side by side. They are bars on a linear axis, and dots on a
     * logarithmic one, where the length of a bar would mean nothing. */
    PIM_GROUPS,
    PIM_STACKS, /* the values of each category on top of each other, on a linear axis */
    PIM_LINES,
    PIM_SCATTER /* `values` names an array: of numbers, drawn over their index, or of [x, y] */
} pim_chart_kind_t;

enum { PIM_LOG_X = 1, PIM_LOG_Y = 2 };

/* A label is a pattern such as "{design} {size} B", which a row's fields fill in. */
typedef struct {
    const char *experiment;
    const char *title; /* names the quantity, and what it is compared over */
    pim_chart_kind_t kind;
    unsigned scales;
    const char *filter; /* of the rows; see select.h */
    const char *series; /* a label; rows for which it is the same form one series */
    const char *x;      /* for groups and stacks the label of a category, and for lines a key */
    /* The keys of the values, separated by spaces. A key may be followed by a colon and a name, for
     * which {} stands in a label. */
    const char *values;
    const char *x_title;
    const char *y_title;
} pim_chart_t;

/* Ends with a NULL experiment. */
extern const pim_chart_t pim_charts[];

/* Gives the chart in `*svg`, which the caller frees. That is NULL if the rows have nothing to draw.
 * `id` is a name that no other chart of the page has. */
bool pim_chart_draw(const pim_chart_t *chart, const cJSON *rows, const char *id, char **svg,
                    pim_error_t *error);

#endif
