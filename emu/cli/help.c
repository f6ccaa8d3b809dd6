#include "help.h"

#include <stdio.h>
#include <string.h>

#define COLUMNS 100
#define NAME_COLUMNS 11
#define OPTION_COLUMNS 30

/* Prints a text in wrapped lines. The cursor stands at `column`, and later lines are indented to
 * it. */
static void print_filled(const char *text, size_t bytes, int column)
{
    int at = column;
    for (const char *word = text; word < text + bytes;) {
        int length = (int)strcspn(word, " \n");
        if (at != column && at + 1 + length > COLUMNS) {
            printf("\n%*s", column, "");
            at = column;
        }
        at += printf("%s%.*s", at != column ? " " : "", length, word);
        word += length + 1;
    }
    putchar('\n');
}

static void print_options(const char *heading, const pim_option_t *options)
{
    if (options->name != NULL) {
        printf("\n%s\n", heading);
    }
    for (const pim_option_t *option = options; option->name != NULL; option++) {
        int used = printf("  %s %s", option->name, option->value != NULL ? option->value : "");
        if (used >= OPTION_COLUMNS) {
            putchar('\n');
            used = 0;
        }
        printf("%*s", OPTION_COLUMNS - used, "");
        print_filled(option->help, strlen(option->help), OPTION_COLUMNS);
    }
}

/* What follows the usage line. */
static const char *description(const pim_command_t *command)
{
    return strchr(command->help, '\n') + 1;
}

static size_t first_sentence_bytes(const char *text)
{
    size_t bytes = 0;
    do {
        bytes += strcspn(text + bytes, ".");
        bytes += text[bytes] == '.';
    } while (text[bytes] != '\0' && text[bytes] != ' ' && text[bytes] != '\n');
    return bytes;
}

void pim_print_overview(const pim_command_t *const *commands)
{
    puts("Usage: pim-emu [COMMAND [ARGUMENT...]]\n\n"
         "Runs and measures programs for UPMEM's DPU, a processor inside a memory chip, with no\n"
         "hardware. Without a command it shows what an allocation costs.\n\n"
         "Commands:");
    for (; *commands != NULL; commands++) {
        const char *text = description(*commands);
        printf("  %-*s", NAME_COLUMNS - 2, (*commands)->name);
        print_filled(text, first_sentence_bytes(text), NAME_COLUMNS);
    }
    print_options("Options of every command:", pim_common_options);
    puts("\n`pim-emu COMMAND --help` shows a command's options, and `pim-emu --version` the "
         "version.\n"
         "Exit status: 0 success, 1 a failed run, 2 a wrong call or unreadable input.");
}

void pim_print_command_help(const pim_command_t *command)
{
    const char *text = description(command);
    int usage_bytes = (int)(text - command->help) - 1;
    printf("Usage: pim-emu %s%s%.*s\n\n%s\n", command->name, usage_bytes != 0 ? " " : "",
           usage_bytes, command->help, text);
    print_options("Options:", command->options);
    if (command->syntax != PIM_ALL_OPERANDS) {
        print_options("Options of every command:", pim_common_options);
    }
}
