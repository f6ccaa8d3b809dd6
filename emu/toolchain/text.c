#include "text.h"

#include <stdlib.h>
#include <string.h>

bool pim_starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

bool pim_among(const char *word, const char *list)
{
    for (size_t length; *list != '\0'; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        bool is_start = length != 0 && list[length - 1] == '*';
        if (strncmp(word, list, length - is_start) == 0 && (is_start || word[length] == '\0')) {
            return true;
        }
    }
    return false;
}

const char *pim_last_among(const pim_words_t *words, const char *list)
{
    for (size_t index = words->count; index-- != 0;) {
        if (pim_among(words->items[index], list)) {
            return words->items[index];
        }
    }
    return NULL;
}

void pim_words_take_once(pim_words_t *words, char *word)
{
    for (size_t index = 0; index < words->count; index++) {
        if (strcmp(words->items[index], word) == 0) {
            free(word);
            return;
        }
    }
    pim_words_take(words, word);
}
