/* Running other programs, without a shell. Only the tool does, so Windows has none of this. */
#ifndef PIM_PLATFORM_PROCESS_H
#define PIM_PLATFORM_PROCESS_H

#include "paths.h"
#include "words.h"

/* In the error of a command that crashed or was killed. */
#define PIM_STOPPED_BY_SIGNAL "was stopped by signal"

/* Runs a command found on the PATH and waits for it. False unless it exits with 0. */
bool pim_spawn(const pim_words_t *command, pim_error_t *error);

/* The same for several commands, as many at once as the host has cores. Starts no more after one
 * has failed. */
bool pim_spawn_all(const pim_words_t *commands, size_t count, pim_error_t *error);

/* As pim_spawn, but gives what the command writes to its standard output, for the caller to free,
 * or NULL if it fails. What it writes to standard error is dropped. */
char *pim_spawn_output(const pim_words_t *command, pim_error_t *error);

/* As pim_spawn, but both of the command's outputs go into `said`, even if it fails. The caller
 * frees that. */
bool pim_spawn_quietly(const pim_words_t *command, char **said, pim_error_t *error);

/* A command that runs beside this program. Its end must be seen by one of the last two calls. */
typedef long pim_child_t;
bool pim_child_start(pim_child_t *child, const pim_words_t *command, pim_error_t *error);
bool pim_child_has_ended(pim_child_t child);

/* False unless it exits with 0. */
bool pim_child_await(pim_child_t child);

#endif
