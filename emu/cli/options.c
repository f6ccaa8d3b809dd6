#include "cli.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIELD(name) offsetof(pim_options_t, name)

typedef struct {
    const char *name;
    const char *value; /* NULL for a switch */
    unsigned commands;
    size_t field;
    const char *help;
} option_t;

static const option_t table[] = {
    {"--engine", "timed|native", PIM_RUN, FIELD(engine), "default: timed"},
    {"--design", "D", PIM_RUN, FIELD(design), "the allocator; default: fast"},
    {"--design", "D[,D...]", PIM_BENCH, FIELD(design), "default: all that the experiment is about"},
    {"--tasklets", "N", PIM_RUN, FIELD(tasklets), "1 to 24; default: 16"},
    {"--tasklets", "N", PIM_BENCH, FIELD(tasklets), "1 to 24; default: the experiment's own"},
    {"--dpus", "N", PIM_RUN, FIELD(dpus), "run on N separate DPUs, one after another"},
    {"--stats", NULL, PIM_RUN, FIELD(stats), "print the engine's counters"},
    {"--load-mram", "FILE", PIM_RUN, FIELD(load), "start from an MRAM image"},
    {"--save-mram", "FILE", PIM_RUN, FIELD(save), "save MRAM after a run that succeeds"},
    {"--sanitize", "address|thread", PIM_RUN, FIELD(sanitize),
     "native: report misuse of blocks, or races"},
    {"--seed", "S", PIM_RUN, FIELD(seed), "native: one tasklet at a time, in a repeatable order"},
    {"--leaks", NULL, PIM_RUN, FIELD(leaks), "native: list the blocks still live at the end"},
    {"--fail-allocation", "N", PIM_RUN, FIELD(fail), "native: the Nth allocation gives NULL"},
    {"--profile", NULL, PIM_RUN, FIELD(profile), "timed: print cycles by function"},
    {"--cycle-limit", "N", PIM_RUN, FIELD(cycle_limit),
     "timed: stop after N cycles; default: 10^10"},
    {"--model", "v1A|v1B", PIM_RUN, FIELD(model), "timed: whose limits apply; default: v1A"},
    {"--json", NULL, PIM_BENCH, FIELD(json), "print JSON instead of a table"},
};

#define TABLE_END (table + sizeof table / sizeof table[0])

void pim_print_options(pim_command_t command)
{
    for (const option_t *option = table; option != TABLE_END; option++) {
        if ((option->commands & command) != 0) {
            printf("  %s %-*s %s\n", option->name, 26 - (int)strlen(option->name),
                   option->value != NULL ? option->value : "", option->help);
        }
    }
}

/* Gives how many arguments the option took, or 0. */
static size_t parse_option(pim_command_t command, char **arguments, pim_options_t *options,
                           pim_error_t *error)
{
    size_t length = strcspn(arguments[0], "=");
    const char *joined = arguments[0][length] == '=' ? arguments[0] + length + 1 : NULL;
    for (const option_t *option = table; option != TABLE_END; option++) {
        if ((option->commands & command) == 0 || strlen(option->name) != length ||
            strncmp(option->name, arguments[0], length) != 0) {
            continue;
        }
        const char **field = (const char **)((char *)options + option->field);
        if (option->value == NULL) {
            *field = "";
            return joined == NULL || pim_fail(error, "%s takes no value", option->name);
        }
        *field = joined != NULL ? joined : arguments[1];
        if (*field == NULL || **field == '\0') {
            return pim_fail(error, "%s needs a value: %s", option->name, option->value);
        }
        return joined != NULL ? 1 : 2;
    }
    return pim_fail(error, "unknown option %s; see pim-emu --help", arguments[0]);
}

bool pim_parse_options(pim_command_t command, char **arguments, pim_options_t *options,
                       pim_error_t *error)
{
    for (size_t taken; *arguments != NULL; arguments += taken) {
        const char *argument = *arguments;
        taken = 1;
        if (argument[0] != '-') {
            pim_words_add(&options->operands, "%s", argument);
        } else if (command == PIM_RUN && (argument[1] == 'D' || argument[1] == 'I')) {
            const char *value = argument[2] != '\0' ? argument + 2 : arguments[taken++];
            if (value == NULL) {
                return pim_fail(error, "%s needs a value", argument);
            }
            pim_words_add(&options->compiler_flags, "%.2s%s", argument, value);
        } else {
            taken = parse_option(command, arguments, options, error);
            if (taken == 0) {
                return false;
            }
        }
    }
    return true;
}

bool pim_parse_number(const char *option, const char *text, uint64_t low, uint64_t high,
                      uint64_t *value, pim_error_t *error)
{
    if (text == NULL) {
        return true;
    }
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    return (isdigit((unsigned char)*text) && *end == '\0' && errno == 0 && *value >= low &&
            *value <= high) ||
           pim_fail(error, "%s takes a whole number from %llu to %llu, not '%s'", option,
                    (unsigned long long)low, (unsigned long long)high, text);
}

bool pim_parse_design(const char *text, const pim_design_t **value, pim_error_t *error)
{
    if (text == NULL) {
        return true;
    }
    *value = pim_design_named(text);
    if (*value == NULL) {
        pim_set_error(error, "unknown design '%s'; choose from:", text);
        for (const pim_design_t *design = pim_designs; design->name != NULL; design++) {
            pim_add_error(error, " %s", design->name);
        }
    }
    return *value != NULL;
}

bool pim_check_choice(const char *option, const char *text, const char *first, const char *second,
                      pim_error_t *error)
{
    return text == NULL || strcmp(text, first) == 0 || strcmp(text, second) == 0 ||
           pim_fail(error, "%s takes %s or %s, not '%s'", option, first, second, text);
}
