#include "cli.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

const pim_option_t pim_common_options[] = {
    [PIM_OPTION_STRICT] = {"--strict", NULL, "what a real SDK refuses is an error, not a warning"},
    [PIM_OPTION_TOOLCHAIN] = {"--toolchain", "standin|upmem",
                              "upmem: compile with the real SDK that is on the PATH"},
    [PIM_COMMON_OPTIONS] = {NULL, NULL, NULL},
};

/* `word` is NAME or NAME=VALUE. */
static const pim_option_t *find_option(const pim_option_t *options, const char *word)
{
    size_t length = strcspn(word, "=");
    for (const pim_option_t *option = options; option->name != NULL; option++) {
        if (strlen(option->name) == length && strncmp(option->name, word, length) == 0) {
            return option;
        }
    }
    return NULL;
}

/* This and the next two give how many words they took, or 0 for an error. */
static size_t take_value(const pim_option_t *option, char **words, const char **value,
                         pim_error_t *error)
{
    const char *equals = strchr(words[0], '=');
    if (option->value == NULL) {
        *value = "";
        return equals == NULL || pim_fail(error, "%s takes no value", option->name);
    }
    *value = equals != NULL ? equals + 1 : words[1];
    if (*value == NULL || **value == '\0') {
        return pim_fail(error, "%s needs a value: %s", option->name, option->value);
    }
    return equals != NULL ? 1 : 2;
}

static size_t take_option(const pim_command_t *command, char **words, pim_arguments_t *arguments,
                          pim_error_t *error)
{
    const pim_option_t *option = find_option(command->options, words[0]);
    if (option != NULL) {
        return take_value(option, words, &arguments->values[option - command->options], error);
    }
    option = find_option(pim_common_options, words[0]);
    if (option != NULL) {
        return take_value(option, words, &arguments->common[option - pim_common_options], error);
    }
    return pim_fail(error, "unknown option %s; see pim-emu %s --help", words[0], command->name);
}

static size_t take_compiler_flag(char **words, pim_arguments_t *arguments, pim_error_t *error)
{
    bool joined = words[0][2] != '\0' || words[0][1] == 'O' || words[0][1] == 'W';
    const char *value = joined ? words[0] + 2 : words[1];
    if (value == NULL) {
        return pim_fail(error, "%s needs a value", words[0]);
    }
    pim_words_add(&arguments->compiler_flags, "%.2s%s", words[0], value);
    return joined ? 1 : 2;
}

static bool is_operand(const pim_command_t *command, const char *word)
{
    if (command->syntax == PIM_ALL_OPERANDS) {
        return strcmp(word, pim_common_options[PIM_OPTION_STRICT].name) != 0;
    }
    return word[0] != '-';
}

static bool is_compiler_flag(const pim_command_t *command, const char *option)
{
    return command->syntax == PIM_COMPILER_FLAGS_TOO &&
           (option[1] == 'D' || option[1] == 'I' || option[1] == 'O' || option[1] == 'W');
}

bool pim_parse_arguments(const pim_command_t *command, char **words, pim_arguments_t *arguments,
                         pim_error_t *error)
{
    while (*words != NULL) {
        size_t taken = 1;
        if (is_operand(command, *words)) {
            pim_words_add(&arguments->operands, "%s", *words);
        } else if (is_compiler_flag(command, *words)) {
            taken = take_compiler_flag(words, arguments, error);
        } else {
            taken = take_option(command, words, arguments, error);
        }
        if (taken == 0) {
            return false;
        }
        words += taken;
    }
    return true;
}

bool pim_apply_common_options(const pim_arguments_t *arguments, pim_error_t *error)
{
    const char *toolchain = arguments->common[PIM_OPTION_TOOLCHAIN];
    if (!pim_check_choice("--toolchain", toolchain, "standin", "upmem", error)) {
        return false;
    }
    if (toolchain != NULL && setenv("PIM_TOOLCHAIN", toolchain, 1) != 0) {
        return pim_fail(error, "PIM_TOOLCHAIN: %s", strerror(errno));
    }
    if (arguments->common[PIM_OPTION_STRICT] != NULL && setenv("PIM_STRICT", "1", 1) != 0) {
        return pim_fail(error, "PIM_STRICT: %s", strerror(errno));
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
