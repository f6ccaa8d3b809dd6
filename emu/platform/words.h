/* Lists of strings, and strings that are built piece by piece. */
#ifndef PIM_PLATFORM_WORDS_H
#define PIM_PLATFORM_WORDS_H

#include "error.h"

/* A list that owns its strings and always ends with NULL. All zero is the empty list. */
typedef struct {
    char **items;
    size_t count;
} pim_words_t;

/* Adds a string from pim_format, which the list owns from now on. */
void pim_words_take(pim_words_t *words, char *word);
#define pim_words_add(words, ...) pim_words_take(words, pim_format(__VA_ARGS__))

/* Adds each word of a list separated by spaces, with `prefix` in front of it. */
void pim_words_split(pim_words_t *words, const char *prefix, const char *list);
void pim_words_append(pim_words_t *words, const pim_words_t *more);
void pim_words_free(pim_words_t *words);

/* Splits a text at its commas into a new list, and keeps empty parts. NULL gives the empty list. */
pim_words_t pim_words_between_commas(const char *list);

/* Adds to the end of `*text`, which is a string from pim_format or NULL. The caller frees it. */
void pim_text_take(char **text, char *more);
#define pim_text_add(text, ...) pim_text_take(text, pim_format(__VA_ARGS__))

/* The word as it is typed in a POSIX shell, in quotes if it needs them. The caller frees it. */
char *pim_shell_word(const char *word);

#endif
