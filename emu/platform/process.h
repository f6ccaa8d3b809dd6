/* Running other programs, without a shell, and a folder for what they write. */
#ifndef PIM_UTIL_PROCESS_H
#define PIM_UTIL_PROCESS_H

#include "error.h"

/* A list that owns its strings and always ends with NULL. All zero is the empty list. */
typedef struct {
    char **items;
    size_t count;
} pim_words_t;

/* Takes over a string from pim_format. */
void pim_words_take(pim_words_t *words, char *word);
#define pim_words_add(words, ...) pim_words_take(words, pim_format(__VA_ARGS__))

/* Adds each word of a list separated by spaces, after `prefix`. */
void pim_words_split(pim_words_t *words, const char *prefix, const char *list);
void pim_words_append(pim_words_t *words, const pim_words_t *more);
void pim_words_free(pim_words_t *words);

/* A new list of the parts, empty ones too. NULL has none. */
pim_words_t pim_words_between_commas(const char *list);

/* Runs a command found on the PATH and waits for it. False unless it exits with 0. */
bool pim_spawn(const pim_words_t *command, pim_error_t *error);

/* The same for several commands, as many at once as the host has cores. Starts no more after one
 * has failed. */
bool pim_spawn_all(const pim_words_t *commands, size_t count, pim_error_t *error);

/* Makes a folder and those above it. False unless it can then be written to. */
bool pim_make_folder(const char *path, pim_error_t *error);

/* A new private folder, or NULL. Removing it takes its files along and frees the name. */
char *pim_scratch_create(pim_error_t *error);
void pim_scratch_remove(char *folder);

#endif
