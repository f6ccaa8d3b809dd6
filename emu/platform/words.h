/* Lists of strings. */
#ifndef PIM_PLATFORM_WORDS_H
#define PIM_PLATFORM_WORDS_H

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

#endif
