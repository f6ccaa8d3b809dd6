/* The report's page. */
#ifndef PIM_REPORT_PAGE_H
#define PIM_REPORT_PAGE_H

#include "plan.h"

#define PIM_PAGE_NAME "index.html"

/* Writes the page, which needs no other file, and each chart as a file of its own. Every run has
 * its result. */
bool pim_page_write(const pim_plan_t *plan, const char *folder, pim_error_t *error);

#endif
