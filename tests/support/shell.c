#include "shell.h"

#include "platform/process.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define COMMAND_BYTES 4096

char *out;
char *err;

int enter_shell(void **state)
{
    const char *root = getenv("ROOT");
    (void)setenv("PIM_PROGRESS", "0", 1); /* or a slow machine would print more than a quick one */
    return root == NULL || enter_scratch(state) != 0 ? -1 : symlink(root, "root");
}

int leave_shell(void **state)
{
    free(out);
    free(err);
    return leave_scratch(state);
}

static bool exits_with(int status, const char *text)
{
    pim_words_t command = {0};
    pim_error_t error;
    pim_words_split(&command, "", "sh -c");
    pim_words_add(&command, "(%s) >out 2>err; test $? = %d", text, status);
    bool as_expected = pim_spawn(&command, &error);
    pim_words_free(&command);
    free(out);
    free(err);
    out = read_file("out", NULL);
    err = read_file("err", NULL);
    return as_expected;
}

void shell(int status, const char *format, ...)
{
    char text[COMMAND_BYTES];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(length, 1, sizeof text - 1);
    if (!exits_with(status, text)) {
        (void)fprintf(stderr, "%s%s", out, err);
        fail_msg("%s did not exit with %d", text, status);
    }
}

void skip_unless(const char *command)
{
    if (!exits_with(0, command)) {
        skip();
    }
}
