/* The pim-emu tool: its commands, and how their arguments are read. */
#ifndef PIM_CLI_H
#define PIM_CLI_H

#include "bench/bench.h"

#define PIM_MAX_OPTIONS 24u

typedef struct {
    const char *name;
    const char *value; /* what the help calls it; NULL for a switch */
    const char *help;
} pim_option_t;

/* The options that every command takes. The list ends with a NULL name. */
enum { PIM_OPTION_STRICT, PIM_OPTION_TOOLCHAIN, PIM_COMMON_OPTIONS };
extern const pim_option_t pim_common_options[PIM_COMMON_OPTIONS + 1];

typedef struct {
    pim_words_t operands;
    pim_words_t compiler_flags;
    pim_words_t passed_on; /* what follows "--", with PIM_PASSES_ON_TOO */
    /* The value of each of the command's options, in their order. It is NULL if the option was not
     * given, and "" for a switch that was. */
    const char *values[PIM_MAX_OPTIONS];
    const char *common[PIM_COMMON_OPTIONS]; /* likewise */
} pim_arguments_t;

typedef enum {
    PIM_OPTIONS_ONLY,
    PIM_COMPILER_FLAGS_TOO, /* -D, -I, -O and -W */
    PIM_PASSES_ON_TOO,      /* those, and after "--" the arguments of another program */
    PIM_ALL_OPERANDS        /* every argument but --strict is meant for another program */
} pim_syntax_t;

typedef struct {
    const char *name;
    /* The first line ends the usage line, the second is a sentence for the list of commands, and
     * any others are details. */
    const char *help;
    pim_syntax_t syntax;
    pim_option_t options[PIM_MAX_OPTIONS + 1];
    pim_outcome_t (*run)(const pim_arguments_t *arguments, pim_error_t *error);
} pim_command_t;

/* Whether the words after this one are meant for another program. */
bool pim_ends_own_arguments(const pim_command_t *command, const char *word);

/* `words` ends with NULL. */
bool pim_parse_arguments(const pim_command_t *command, char **words, pim_arguments_t *arguments,
                         pim_error_t *error);

/* Puts the common options into the environment, where the toolchain and its children read them. */
bool pim_apply_common_options(const pim_arguments_t *arguments, pim_error_t *error);

/* Each leaves `*value` alone if `text` is NULL. */
bool pim_parse_number(const char *option, const char *text, uint64_t low, uint64_t high,
                      uint64_t *value, pim_error_t *error);
bool pim_parse_design(const char *text, const pim_design_t **value, pim_error_t *error);

/* Parses names separated by commas, or gives all designs if `list` is NULL. `designs` must be all
 * NULL at first. */
bool pim_parse_designs(const char *list, const pim_design_t *designs[PIM_MAX_DESIGNS + 1],
                       pim_error_t *error);

/* True if `text` is NULL or one of the two choices. */
bool pim_check_choice(const char *option, const char *text, const char *first, const char *second,
                      pim_error_t *error);

#endif
