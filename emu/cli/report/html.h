/* Text and numbers on the report's page. */
#ifndef PIM_REPORT_HTML_H
#define PIM_REPORT_HTML_H

#include "plan.h"

#include <stdio.h>

/* Writes `text`, escaped and as valid UTF-8, between two pieces of markup. All text that is not the
 * page's own goes through here. NULL is empty. */
void pim_html_text(FILE *out, const char *before, const char *text, const char *after);

/* Writes a number with about three significant digits, but never cuts its whole part, in which
 * commas separate the thousands. */
void pim_html_number(FILE *out, double value);

/* Writes the name of a run: its experiment, and its file and number of DPUs if it has those.
 * `after` is markup. */
void pim_html_title(FILE *out, const pim_report_run_t *run, const char *after);

#endif
