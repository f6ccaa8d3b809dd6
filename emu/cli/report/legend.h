/* What the names and colours of a report stand for. A colour has one meaning on the whole page. */
#ifndef PIM_REPORT_LEGEND_H
#define PIM_REPORT_LEGEND_H

typedef struct {
    const char *name;
    const char *colour;
    const char *meaning; /* of a design; NULL for running, spinning and DMA, which need no words */
} pim_legend_t;

/* Ends with a NULL name. */
extern const pim_legend_t pim_legend[];

/* NULL if the legend does not have the name. */
const char *pim_colour_of(const char *name);

#endif
