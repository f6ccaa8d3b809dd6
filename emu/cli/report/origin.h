/* What a result was made with: our version, the kernels' compiler and their instruction set. */
#ifndef PIM_REPORT_ORIGIN_H
#define PIM_REPORT_ORIGIN_H

#include <cjson/cJSON.h>
#include <stdbool.h>

/* Whether a result's kernels were compiled by UPMEM's SDK; with NULL, whether new ones will be. */
bool pim_origin_is_upmem(const cJSON *result);

/* Adds the strings version, compiler and instruction_set. */
void pim_origin_add(cJSON *result);

/* False for a result of version 0.2, which has none of them. */
bool pim_origin_is_recorded(const cJSON *result);

/* Describes the origin, as in "pim-malloc 0.4.0; compiler: ...". The caller frees the text. */
char *pim_origin_text(const cJSON *result);

#endif
