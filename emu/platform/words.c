#include "words.h"

#include <stdlib.h>
#include <string.h>

#define SHELL_SAFE "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_+,./:=@-"

void pim_words_take(pim_words_t *words, char *word)
{
    words->items = pim_regrow(words->items, words->count + 2, sizeof *words->items);
    words->items[words->count++] = word;
    words->items[words->count] = NULL;
}

void pim_words_split(pim_words_t *words, const char *prefix, const char *list)
{
    for (list += strspn(list, " "); *list != '\0'; list += strspn(list, " ")) {
        size_t length = strcspn(list, " ");
        pim_words_add(words, "%s%.*s", prefix, (int)length, list);
        list += length;
    }
}

pim_words_t pim_words_between_commas(const char *list)
{
    pim_words_t words = {0};
    while (list != NULL) {
        size_t length = strcspn(list, ",");
        pim_words_add(&words, "%.*s", (int)length, list);
        list = list[length] == ',' ? list + length + 1 : NULL;
    }
    return words;
}

void pim_words_append(pim_words_t *words, const pim_words_t *more)
{
    for (size_t index = 0; index < more->count; index++) {
        pim_words_add(words, "%s", more->items[index]);
    }
}

void pim_words_free(pim_words_t *words)
{
    for (size_t index = 0; index < words->count; index++) {
        free(words->items[index]);
    }
    free(words->items);
    *words = (pim_words_t){0};
}

void pim_text_take(char **text, char *more)
{
    size_t length = *text != NULL ? strlen(*text) : 0;
    *text = pim_regrow(*text, length + strlen(more) + 1, 1);
    memcpy(*text + length, more, strlen(more) + 1);
    free(more);
}

char *pim_shell_word(const char *word)
{
    if (*word != '\0' && word[strspn(word, SHELL_SAFE)] == '\0') {
        return pim_format("%s", word);
    }
    /* Only a single quote is special inside single quotes. It has to stand outside them. */
    char *quoted = pim_format("'");
    for (; *word != '\0'; word++) {
        if (*word == '\'') {
            pim_text_add(&quoted, "'\\''");
        } else {
            pim_text_add(&quoted, "%c", *word);
        }
    }
    pim_text_add(&quoted, "'");
    return quoted;
}
