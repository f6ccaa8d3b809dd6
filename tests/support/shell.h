/* Commands as a user types them. Meson names the tool in $PIM_EMU and the checkout in $ROOT. */
#ifndef PIM_TESTS_SHELL_H
#define PIM_TESTS_SHELL_H

#include "files.h"

/* A group's set-up and tear-down: a scratch folder in which `root` leads to the checkout. */
int enter_shell(void **state);
int leave_shell(void **state);

/* What the last command wrote. */
extern char *out;
extern char *err;

/* Fails unless the command exits with `status`. */
__attribute__((format(printf, 2, 3))) void shell(int status, const char *format, ...);
#define tool(status, ...) shell(status, "\"$PIM_EMU\" " __VA_ARGS__)

/* Runs a command with our stand-ins for the SDK's tools on the PATH. */
#define with_sdk(status, ...) shell(status, "eval \"$(\"$PIM_EMU\" env)\"; " __VA_ARGS__)

/* Skips the test unless the command succeeds. */
void skip_unless(const char *command);

#define EXAMPLES "root/docs/examples/"

#endif
