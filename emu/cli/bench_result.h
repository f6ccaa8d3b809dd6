/* pim-emu bench as a function, for the report. */
#ifndef PIM_CLI_BENCH_RESULT_H
#define PIM_CLI_BENCH_RESULT_H

#include "cli.h"

/* `words` are the arguments after "bench", and end with NULL. Gives what --json prints; the caller
 * deletes it, also after a failure. */
pim_outcome_t pim_bench_result(char **words, cJSON **result, pim_error_t *error);

/* NULL if no experiment has the name. */
const pim_experiment_t *pim_experiment_named(const char *name);

#endif
