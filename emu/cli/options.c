#include "cli.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Gives how many arguments the option took, or 0. */
static size_t parse_option(const pim_command_t *command, char **words, pim_arguments_t *arguments,
                           pim_error_t *error)
{
    size_t length = strcspn(words[0], "=");
    const char *joined = words[0][length] == '=' ? words[0] + length + 1 : NULL;
    for (const pim_option_t *option = command->options; option->name != NULL; option++) {
        if (strlen(option->name) != length || strncmp(option->name, words[0], length) != 0) {
            continue;
        }
        const char **field = &arguments->values[option - command->options];
        if (option->value == NULL) {
            *field = "";
            return joined == NULL || pim_fail(error, "%s takes no value", option->name);
        }
        *field = joined != NULL ? joined : words[1];
        if (*field == NULL || **field == '\0') {
            return pim_fail(error, "%s needs a value: %s", option->name, option->value);
        }
        return joined != NULL ? 1 : 2;
    }
    return pim_fail(error, "unknown option %s; see pim-emu --help", words[0]);
}

bool pim_parse_arguments(const pim_command_t *command, char **words, pim_arguments_t *arguments,
                         pim_error_t *error)
{
    for (size_t taken; *words != NULL; words += taken) {
        const char *argument = *words;
        taken = 1;
        if (argument[0] != '-' || command->syntax == PIM_ALL_OPERANDS) {
            pim_words_add(&arguments->operands, "%s", argument);
        } else if (command->syntax == PIM_COMPILER_FLAGS_TOO &&
                   (argument[1] == 'D' || argument[1] == 'I')) {
            const char *value = argument[2] != '\0' ? argument + 2 : words[taken++];
            if (value == NULL) {
                return pim_fail(error, "%s needs a value", argument);
            }
            pim_words_add(&arguments->compiler_flags, "%.2s%s", argument, value);
        } else {
            taken = parse_option(command, words, arguments, error);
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
    *value = strtoull(text, &end, strncmp(text, "0x", 2) == 0 ? 16 : 10);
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

bool pim_parse_designs(const char *list, const pim_design_t *designs[PIM_MAX_DESIGNS + 1],
                       pim_error_t *error)
{
    for (size_t index = 0; list == NULL && pim_designs[index].name != NULL; index++) {
        designs[index] = &pim_designs[index];
    }
    pim_words_t names = pim_words_between_commas(list);
    bool ok = true;
    for (size_t index = 0; ok && index < names.count; index++) {
        ok = index < PIM_MAX_DESIGNS
                 ? pim_parse_design(names.items[index], &designs[index], error)
                 : pim_fail(error, "--design takes at most %u designs", PIM_MAX_DESIGNS);
    }
    pim_words_free(&names);
    return ok;
}

bool pim_check_choice(const char *option, const char *text, const char *first, const char *second,
                      pim_error_t *error)
{
    return text == NULL || strcmp(text, first) == 0 || strcmp(text, second) == 0 ||
           pim_fail(error, "%s takes %s or %s, not '%s'", option, first, second, text);
}
