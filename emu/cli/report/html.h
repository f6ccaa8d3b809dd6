/* Text and numbers on the report's page. */
#ifndef PIM_REPORT_HTML_H
#define PIM_REPORT_HTML_H

#include "plan.h"

#include <stdio.h>

/* Writes `text`, escaped and as valid UTF-8, between two pieces of markup. All text that is not the
 * page's own goes through here. NULL is empty. */
void pim_html_text(FILE *out, const char *before, const char *text, const char *after);

/* With about three digits, or all of a whole number, with commas between the thousands. */
void pim_html_number(FILE *out, double value);

/* The experiment, its file and its DPUs. */
void pim_html_title(FILE *out, const pim_report_run_t *run, const char *after);

#endif
