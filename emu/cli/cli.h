/* The pim-emu tool: its options and commands. */
#ifndef PIM_CLI_H
#define PIM_CLI_H

#include "bench/bench.h"

typedef enum { PIM_RUN = 1, PIM_BENCH = 2 } pim_command_t;

/* A value is NULL when its option was not given, and "" for a switch that was. */
typedef struct {
    pim_words_t operands;
    pim_words_t compiler_flags;
    const char *cycle_limit, *design, *dpus, *engine, *fail, *json, *leaks, *load, *model, *profile,
        *sanitize, *save, *seed, *stats, *tasklets;
} pim_options_t;

/* `arguments` ends with NULL. */
bool pim_parse_options(pim_command_t command, char **arguments, pim_options_t *options,
                       pim_error_t *error);
void pim_print_options(pim_command_t command);

/* Each leaves `*value` alone if `text` is NULL. */
bool pim_parse_number(const char *option, const char *text, uint64_t low, uint64_t high,
                      uint64_t *value, pim_error_t *error);
bool pim_parse_design(const char *text, const pim_design_t **value, pim_error_t *error);

/* True if `text` is NULL or one of the two choices. */
bool pim_check_choice(const char *option, const char *text, const char *first, const char *second,
                      pim_error_t *error);

pim_outcome_t pim_command_run(const pim_options_t *options, pim_error_t *error);
pim_outcome_t pim_command_bench(const pim_options_t *options, pim_error_t *error);

/* To standard error. */
void pim_print_counters(const pim_program_t *program, const pim_dpu_t *dpu);
void pim_print_profile(const pim_program_t *program, const pim_dpu_t *dpu);

#endif
