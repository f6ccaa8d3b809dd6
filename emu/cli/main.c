#include "bench_result.h"
#include "cli.h"
#include "help.h"
#include "welcome.h"

#include <stdio.h>
#include <string.h>

extern const pim_command_t pim_command_run, pim_command_debug, pim_command_bench, pim_command_size,
    pim_command_inspect, pim_command_env, pim_command_cc, pim_command_report;

static const pim_command_t *const commands[] = {
    &pim_command_run,    &pim_command_debug, &pim_command_bench,
    &pim_command_report, &pim_command_size,  &pim_command_inspect,
    &pim_command_env,    &pim_command_cc,    NULL};

static pim_outcome_t dispatch(const pim_command_t *command, char **words, pim_error_t *error)
{
    pim_arguments_t arguments = {0};
    pim_outcome_t outcome = PIM_BAD_INPUT;
    if (pim_parse_arguments(command, words, &arguments, error) &&
        pim_apply_common_options(&arguments, error)) {
        outcome = command->run(&arguments, error);
    }
    pim_words_free(&arguments.operands);
    pim_words_free(&arguments.compiler_flags);
    pim_words_free(&arguments.passed_on);
    return outcome;
}

static const pim_command_t *command_named(const char *name)
{
    const pim_command_t *const *command = commands;
    while (*command != NULL && strcmp((*command)->name, name) != 0) {
        command++;
    }
    return *command;
}

static bool is_help(const char *word)
{
    return word != NULL && (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0);
}

static bool wants_help(const pim_command_t *command, char **words)
{
    if (command->syntax == PIM_ALL_OPERANDS) {
        return is_help(words[0]);
    }
    while (*words != NULL && !is_help(*words) && !pim_ends_own_arguments(command, *words)) {
        words++;
    }
    return is_help(*words);
}

static pim_outcome_t start(char **words, pim_error_t *error)
{
    if (words[0] == NULL) {
        return pim_welcome(error) ? PIM_SUCCEEDED : PIM_RUN_FAILED;
    }
    if (strcmp(words[0], "--version") == 0) {
        puts("pim-emu " PIM_VERSION);
        return PIM_SUCCEEDED;
    }
    if (is_help(words[0]) || strcmp(words[0], "help") == 0) {
        const pim_command_t *topic = words[1] != NULL ? command_named(words[1]) : NULL;
        if (topic != NULL) {
            pim_print_command_help(topic);
        } else {
            pim_print_overview(commands);
        }
        return PIM_SUCCEEDED;
    }
    const pim_command_t *command = command_named(words[0]);
    if (command == NULL && pim_experiment_named(words[0]) != NULL) {
        pim_set_error(error, "unknown command '%s'; try pim-emu bench %s", words[0], words[0]);
        return PIM_BAD_INPUT;
    }
    if (command == NULL) {
        pim_set_error(error, "unknown command '%s'; %s", words[0],
                      words[0][0] == '-' ? "options follow the command" : "see pim-emu --help");
        return PIM_BAD_INPUT;
    }
    if (wants_help(command, words + 1)) {
        pim_print_command_help(command);
        return PIM_SUCCEEDED;
    }
    return dispatch(command, words + 1, error);
}

int main(int count, char **arguments)
{
    pim_error_t error = {""};
    (void)pim_find_installation();
    pim_outcome_t outcome = start(arguments + (count > 0), &error);
    if (outcome == PIM_SUCCEEDED && (fflush(stdout) != 0 || ferror(stdout))) {
        pim_set_error(&error, "cannot write to standard output");
        outcome = PIM_RUN_FAILED;
    }
    if (outcome != PIM_SUCCEEDED) {
        (void)fprintf(stderr, "pim-emu: %s\n", error.text);
    }
    return (int)outcome;
}
