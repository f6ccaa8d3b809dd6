/* Copies of strings in the heap of buddy_init. As in UPMEM's SDK, no header declares them. */
#include <attributes.h>
#include <buddy_alloc.h>
#include <string.h>

static char *duplicate(const char *text, size_t length)
{
    char *copy = buddy_alloc(length + 1);
    if (copy != NULL) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

__weak char *strdup(const char *text)
{
    return duplicate(text, strlen(text));
}

__weak char *strndup(const char *text, size_t limit)
{
    return duplicate(text, strnlen(text, limit));
}
