#include "cli.h"

#include <stdio.h>
#include <string.h>

extern const pim_command_t pim_command_run, pim_command_bench, pim_command_size,
    pim_command_inspect, pim_command_env, pim_command_cc, pim_command_report;

static const pim_command_t *const commands[] = {
    &pim_command_run,     &pim_command_bench, &pim_command_report, &pim_command_size,
    &pim_command_inspect, &pim_command_env,   &pim_command_cc,     NULL};

void pim_print_json(const cJSON *object)
{
    char *text = cJSON_Print(object);
    puts(text);
    cJSON_free(text);
}

static void print_help(void)
{
    for (const pim_command_t *const *command = commands; *command != NULL; command++) {
        printf("pim-emu %s%s%s\n", (*command)->name, *(*command)->help != '\n' ? " " : "",
               (*command)->help);
        for (const pim_option_t *option = (*command)->options; option->name != NULL; option++) {
            printf("  %s %-*s %s\n", option->name, 26 - (int)strlen(option->name),
                   option->value != NULL ? option->value : "", option->help);
        }
        putchar('\n');
    }
    puts("Exit status: 0 success, 1 a failed run, 2 a wrong call or unreadable input.");
}

static pim_outcome_t dispatch(const pim_command_t *command, char **words, pim_error_t *error)
{
    pim_arguments_t arguments = {0};
    pim_outcome_t outcome = pim_parse_arguments(command, words, &arguments, error)
                                ? command->run(&arguments, error)
                                : PIM_BAD_INPUT;
    pim_words_free(&arguments.operands);
    pim_words_free(&arguments.compiler_flags);
    return outcome;
}

static pim_outcome_t demonstrate(pim_error_t *error)
{
    pim_outcome_t outcome = dispatch(
        &pim_command_bench, (char *[]){"micro", "--design=fast", "--tasklets=16", NULL}, error);
    if (outcome == PIM_SUCCEEDED) {
        puts("\nThe fast allocator was compiled for an emulated DPU and run there. Try next:\n"
             "  emu/pim-emu run docs/examples/list.c --profile\n"
             "  emu/pim-emu bench trace docs/examples/small.trace\n"
             "  emu/pim-emu --help");
    }
    return outcome;
}

static pim_outcome_t start(char **arguments, pim_error_t *error)
{
    if (arguments[0] == NULL) {
        return demonstrate(error);
    }
    const pim_command_t *const *command = commands;
    while (*command != NULL && strcmp((*command)->name, arguments[0]) != 0) {
        command++;
    }
    bool passed_on = *command != NULL && (*command)->syntax == PIM_ALL_OPERANDS;
    for (char **argument = arguments; !passed_on && *argument != NULL; argument++) {
        if (strcmp(*argument, "--help") == 0 || strcmp(*argument, "-h") == 0) {
            print_help();
            return PIM_SUCCEEDED;
        }
    }
    if (strcmp(arguments[0], "--version") == 0) {
        puts("pim-emu " PIM_VERSION);
        return PIM_SUCCEEDED;
    }
    if (*command != NULL) {
        return dispatch(*command, arguments + 1, error);
    }
    pim_set_error(error, "unknown command '%s'; see pim-emu --help", arguments[0]);
    return PIM_BAD_INPUT;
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
