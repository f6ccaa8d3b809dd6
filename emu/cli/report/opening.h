/* The top of the report's page: what was found, what each design is, and what made the results. */
#ifndef PIM_REPORT_OPENING_H
#define PIM_REPORT_OPENING_H

#include "plan.h"

#include <stdio.h>

void pim_opening_write(FILE *out, const pim_plan_t *plan);

#endif
