#include "cli.h"

#include "platform/strict.h"
#include "platform/thread.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

const pim_option_t pim_common_options[] = {
    [PIM_OPTION_STRICT] = {"--strict", NULL, "what a real SDK refuses is an error, not a warning"},
    [PIM_OPTION_TOOLCHAIN] = {"--toolchain", "standin|upmem",
                              "upmem: compile with the real SDK that is on the PATH"},
    [PIM_COMMON_OPTIONS] = {NULL, NULL, NULL},
};

#define MAX_KNOWN (PIM_MAX_OPTIONS + PIM_COMMON_OPTIONS)

/* Codes of getopt_long. It gives an operand as 1, since our short options start with a dash. The
 * long options get a code that no letter has. */
enum { OPERAND = 1, LONG_OPTION = 0x100 };

/* What one command takes: each option with the place for its value, and the same for getopt_long.
 */
typedef struct {
    const pim_option_t *options[MAX_KNOWN];
    const char **values[MAX_KNOWN];
    size_t count;
    struct option long_options[MAX_KNOWN + 1];
    size_t long_count;
    char *short_options;
} syntax_t;

static void add_options(syntax_t *syntax, const pim_option_t *options, const char **values)
{
    for (const pim_option_t *option = options; option->name != NULL; option++) {
        bool has_value = option->value != NULL;
        syntax->options[syntax->count] = option;
        syntax->values[syntax->count++] = &values[option - options];
        if (option->name[1] == '-') {
            syntax->long_options[syntax->long_count++] = (struct option){
                option->name + 2, has_value ? required_argument : no_argument, NULL, LONG_OPTION};
        } else {
            pim_text_add(&syntax->short_options, "%c%s", option->name[1], has_value ? ":" : "");
        }
    }
}

/* The index of the option that a word names in full, as NAME or NAME=VALUE; `count` if there is
 * none. getopt_long would also take the start of a name, but then each new option could break a
 * user's script. */
static size_t find_option(const syntax_t *syntax, const char *word)
{
    size_t length = strcspn(word, "=");
    for (size_t index = 0; index < syntax->count; index++) {
        const char *name = syntax->options[index]->name;
        if (strlen(name) == length && strncmp(name, word, length) == 0) {
            return index;
        }
    }
    return syntax->count;
}

/* Stores the value of the option for which getopt_long has just given `code`. */
static bool take_value(const pim_option_t *option, int code, const char *word, const char **value,
                       pim_error_t *error)
{
    if (option->value == NULL) {
        *value = "";
        return strchr(word, '=') == NULL || pim_fail(error, "%s takes no value", option->name);
    }
    *value = code != ':' && optarg != NULL ? optarg : "";
    if (code != LONG_OPTION && word[2] == '=') { /* getopt_long leaves the = in -o=DIR */
        (*value)++;
    }
    return **value != '\0' || pim_fail(error, "%s needs a value: %s", option->name, option->value);
}

static bool is_compiler_flag(const pim_command_t *command, const char *word)
{
    return command->syntax != PIM_OPTIONS_ONLY && word[0] == '-' && word[1] != '\0' &&
           strchr("DIOW", word[1]) != NULL;
}

/* Takes the word for which getopt_long has just given `code`. */
static bool take_word(const pim_command_t *command, const syntax_t *syntax, int code,
                      const char *word, pim_arguments_t *arguments, pim_error_t *error)
{
    if (code == OPERAND && word[0] != '-') {
        pim_words_add(&arguments->operands, "%s", word);
        return true;
    }
    if (is_compiler_flag(command, word)) {
        if (code == ':') {
            return pim_fail(error, "%s needs a value", word);
        }
        pim_words_add(&arguments->compiler_flags, "-%c%s", code, optarg != NULL ? optarg : "");
        return true;
    }
    size_t index = find_option(syntax, word);
    if (index == syntax->count) {
        return pim_fail(error, "unknown option %s; see pim-emu %s --help", word, command->name);
    }
    return take_value(syntax->options[index], code, word, syntax->values[index], error);
}

static bool parse_with_getopt(const pim_command_t *command, const syntax_t *syntax, int count,
                              char **words, pim_arguments_t *arguments, pim_error_t *error)
{
    /* getopt_long keeps its state in global variables, and the report parses on many threads. */
    static pim_os_mutex_t mutex = PIM_OS_MUTEX_INIT;
    bool ok = true;
    pim_os_lock(&mutex);
    optind = 0; /* makes it start afresh, at the word after the program's name */
    for (int next = 1; ok && next < count; next = optind) {
        optarg = NULL;
        int code = getopt_long(count, words, syntax->short_options, syntax->long_options, NULL);
        ok = take_word(command, syntax, code, words[next], arguments, error);
    }
    pim_os_unlock(&mutex);
    return ok;
}

static void take_all_as_operands(char **words, pim_arguments_t *arguments)
{
    for (; *words != NULL; words++) {
        if (strcmp(*words, pim_common_options[PIM_OPTION_STRICT].name) == 0) {
            arguments->common[PIM_OPTION_STRICT] = "";
        } else {
            pim_words_add(&arguments->operands, "%s", *words);
        }
    }
}

bool pim_ends_own_arguments(const pim_command_t *command, const char *word)
{
    return command->syntax == PIM_PASSES_ON_TOO && strcmp(word, "--") == 0;
}

bool pim_parse_arguments(const pim_command_t *command, char **words, pim_arguments_t *arguments,
                         pim_error_t *error)
{
    static char program[] = "pim-emu";
    if (command->syntax == PIM_ALL_OPERANDS) {
        take_all_as_operands(words, arguments);
        return true;
    }
    /* The dash keeps the words in their order, and the colon leaves the messages to us. */
    syntax_t syntax = {.short_options = pim_format("-:")};
    if (command->syntax != PIM_OPTIONS_ONLY) {
        pim_text_add(&syntax.short_options, "D:I:O::W::");
    }
    add_options(&syntax, command->options, arguments->values);
    add_options(&syntax, pim_common_options, arguments->common);

    size_t count = 0;
    while (words[count] != NULL && !pim_ends_own_arguments(command, words[count])) {
        count++;
    }
    for (size_t index = count; words[index] != NULL && words[index + 1] != NULL; index++) {
        pim_words_add(&arguments->passed_on, "%s", words[index + 1]);
    }
    char **with_program = pim_zalloc(count + 2, sizeof *with_program);
    with_program[0] = program;
    memcpy(with_program + 1, words, count * sizeof *words);
    bool ok = parse_with_getopt(command, &syntax, (int)count + 1, with_program, arguments, error);
    free(with_program);
    free(syntax.short_options);
    return ok;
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
    if (arguments->common[PIM_OPTION_STRICT] != NULL) {
        pim_make_strict();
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
