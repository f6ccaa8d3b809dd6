/* Small steps on strings, which command lines and modules both need. */
#ifndef PIM_TOOLCHAIN_TEXT_H
#define PIM_TOOLCHAIN_TEXT_H

#include "platform/words.h"

bool pim_starts_with(const char *text, const char *start);

/* Whether `word` is in a list separated by spaces. An entry that ends in * stands for every word
 * that starts with it. */
bool pim_among(const char *word, const char *list);

/* The last of the words that is among the list, or NULL. */
const char *pim_last_among(const pim_words_t *words, const char *list);

/* As pim_words_take, but frees a word that is there already. */
void pim_words_take_once(pim_words_t *words, char *word);

#endif
