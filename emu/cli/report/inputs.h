/* The input files of a report's runs. */
#ifndef PIM_REPORT_INPUTS_H
#define PIM_REPORT_INPUTS_H

#include "plan.h"

/* Reads each file, so that a bad one is found before any run starts. */
bool pim_inputs_check(const pim_plan_t *plan, pim_error_t *error);

/* Writes the generated trace, if the plan has one. */
bool pim_inputs_generate(const pim_plan_t *plan, pim_error_t *error);

#endif
