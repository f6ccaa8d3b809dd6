#include "system.h"

#include "process.h"

#include "parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef PIM_MACOS
#include <crt_externs.h>
#define environ (*_NSGetEnviron()) /* a shared library cannot name the variable */
#endif

static bool start_child(pid_t *child, char *const *words, const posix_spawn_file_actions_t *actions,
                        pim_error_t *error)
{
    int cause = posix_spawnp(child, words[0], actions, NULL, words, environ);
    return cause == 0 || pim_fail(error, "cannot run %s: %s", words[0], strerror(cause));
}

static bool await_child(pid_t child, const char *name, pim_error_t *error)
{
    int status;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) {
            return pim_fail(error, "cannot wait for %s: %s", name, strerror(errno));
        }
    }
    if (WIFSIGNALED(status)) {
        return pim_fail(error, "%s " PIM_STOPPED_BY_SIGNAL " %d (%s)", name, WTERMSIG(status),
                        strsignal(WTERMSIG(status)));
    }
    return WEXITSTATUS(status) == 0 || pim_fail(error, "%s failed", name);
}

bool pim_spawn_all(const pim_words_t *commands, size_t count, pim_error_t *error)
{
    size_t width = pim_cores();
    pid_t *children = pim_zalloc(count, sizeof *children);
    size_t started = 0;
    size_t ended = 0;
    bool ok = true;
    while (ended < started || (ok && started < count)) {
        if (ok && started < count && started - ended < width) {
            ok = start_child(&children[started], commands[started].items, NULL, error);
            started += ok;
        } else {
            ok &= await_child(children[ended], commands[ended].items[0], error);
            ended++;
        }
    }
    free(children);
    return ok;
}

bool pim_spawn(const pim_words_t *command, pim_error_t *error)
{
    return pim_spawn_all(command, 1, error);
}

/* Collects a command's output in a temporary file. A pipe would not do: children that other threads
 * start meanwhile would inherit it, and keep it from closing. */
static bool capture(const pim_words_t *command, bool with_errors, char **output, pim_error_t *error)
{
    *output = NULL;
    FILE *file = tmpfile();
    if (file == NULL) {
        return pim_fail(error, "cannot create a temporary file: %s", strerror(errno));
    }
    posix_spawn_file_actions_t actions;
    (void)posix_spawn_file_actions_init(&actions);
    (void)posix_spawn_file_actions_adddup2(&actions, fileno(file), STDOUT_FILENO);
    if (with_errors) {
        (void)posix_spawn_file_actions_adddup2(&actions, fileno(file), STDERR_FILENO);
    } else {
        (void)posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    }
    pid_t child;
    bool ok = start_child(&child, command->items, &actions, error) &&
              await_child(child, command->items[0], error);
    (void)posix_spawn_file_actions_destroy(&actions);
    rewind(file);
    *output = pim_read_stream(file, NULL);
    (void)fclose(file);
    return ok && (*output != NULL || pim_fail(error, "cannot read a temporary file"));
}

char *pim_spawn_output(const pim_words_t *command, pim_error_t *error)
{
    char *output;
    if (!capture(command, false, &output, error)) {
        free(output);
        return NULL;
    }
    return output;
}

bool pim_spawn_quietly(const pim_words_t *command, char **said, pim_error_t *error)
{
    bool ok = capture(command, true, said, error);
    if (*said == NULL) {
        *said = pim_zalloc(1, 1);
    }
    return ok;
}

bool pim_child_start(pim_child_t *child, const pim_words_t *command, pim_error_t *error)
{
    pid_t started = 0;
    bool ok = start_child(&started, command->items, NULL, error);
    *child = started;
    return ok;
}

bool pim_child_has_ended(pim_child_t child)
{
    return waitpid((pid_t)child, NULL, WNOHANG) != 0;
}

bool pim_child_await(pim_child_t child)
{
    pim_error_t ignored;
    return await_child((pid_t)child, "", &ignored);
}
