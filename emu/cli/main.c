#include "cli.h"

#include <stdio.h>
#include <string.h>

static void print_help(void)
{
    puts("pim-emu run FILE.c... [-DNAME=V] [-IDIR] [OPTION...]\n"
         "Compiles an UPMEM kernel with the allocator, and runs it.");
    pim_print_options(PIM_RUN);
    puts("\npim-emu bench micro | trace FILE | churn | heap-size | contention | buddy-cache\n"
         "              [OPTION...]\n"
         "Measures the allocator on the timed engine, and checks the results.");
    pim_print_options(PIM_BENCH);
    puts("\nExit status: 0 success, 1 a failed run, 2 a wrong call or unreadable input.");
}

static pim_outcome_t dispatch(pim_command_t command, char **arguments, pim_error_t *error)
{
    pim_options_t options = {0};
    pim_outcome_t outcome = PIM_BAD_INPUT;
    if (pim_parse_options(command, arguments, &options, error)) {
        outcome = (command == PIM_RUN ? pim_command_run : pim_command_bench)(&options, error);
    }
    pim_words_free(&options.operands);
    pim_words_free(&options.compiler_flags);
    return outcome;
}

static pim_outcome_t demonstrate(pim_error_t *error)
{
    pim_outcome_t outcome =
        dispatch(PIM_BENCH, (char *[]){"micro", "--design=fast", "--tasklets=16", NULL}, error);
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
    for (char **argument = arguments; *argument != NULL; argument++) {
        if (strcmp(*argument, "--help") == 0 || strcmp(*argument, "-h") == 0) {
            print_help();
            return PIM_SUCCEEDED;
        }
    }
    if (strcmp(arguments[0], "--version") == 0) {
        puts("pim-emu " PIM_VERSION);
        return PIM_SUCCEEDED;
    }
    if (strcmp(arguments[0], "run") == 0 || strcmp(arguments[0], "bench") == 0) {
        return dispatch(arguments[0][0] == 'r' ? PIM_RUN : PIM_BENCH, arguments + 1, error);
    }
    pim_set_error(error, "unknown command '%s'; see pim-emu --help", arguments[0]);
    return PIM_BAD_INPUT;
}

int main(int count, char **arguments)
{
    pim_error_t error = {""};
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
