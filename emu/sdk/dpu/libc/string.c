/* The str* functions. */
#include <string.h>

__weak size_t strnlen(const char *text, size_t limit)
{
    size_t length = 0;
    while (length != limit && text[length] != '\0') {
        length++;
    }
    return length;
}

__weak size_t strlen(const char *text)
{
    return strnlen(text, SIZE_MAX);
}

__weak int strncmp(const char *a, const char *b, size_t limit)
{
    for (; limit != 0; limit--, a++, b++) {
        if (*a != *b || *a == '\0') {
            return (unsigned char)*a - (unsigned char)*b;
        }
    }
    return 0;
}

__weak int strcmp(const char *a, const char *b)
{
    return strncmp(a, b, SIZE_MAX);
}

__weak char *strcpy(char *to, const char *from)
{
    return memcpy(to, from, strlen(from) + 1);
}

__weak char *strncpy(char *to, const char *from, size_t bytes)
{
    size_t length = strnlen(from, bytes);
    memset(to + length, 0, bytes - length);
    return memcpy(to, from, length);
}

__weak char *strncat(char *to, const char *from, size_t limit)
{
    char *end = to + strlen(to);
    size_t length = strnlen(from, limit);
    memcpy(end, from, length);
    end[length] = '\0';
    return to;
}

__weak char *strcat(char *to, const char *from)
{
    return strncat(to, from, SIZE_MAX);
}

__weak char *strchr(const char *text, int character)
{
    return memchr(text, character, strlen(text) + 1);
}

__weak char *strrchr(const char *text, int character)
{
    for (size_t index = strlen(text) + 1; index-- != 0;) {
        if (text[index] == (char)character) {
            return (char *)text + index;
        }
    }
    return NULL;
}

__weak char *strstr(const char *text, const char *part)
{
    for (size_t length = strlen(part); strncmp(text, part, length) != 0; text++) {
        if (*text == '\0') {
            return NULL;
        }
    }
    return (char *)text;
}

static size_t span(const char *text, const char *set, int inside)
{
    size_t length = 0;
    while (text[length] != '\0' && (strchr(set, text[length]) != NULL) == inside) {
        length++;
    }
    return length;
}

__weak size_t strspn(const char *text, const char *accepted)
{
    return span(text, accepted, 1);
}

__weak size_t strcspn(const char *text, const char *rejected)
{
    return span(text, rejected, 0);
}

__weak char *strpbrk(const char *text, const char *wanted)
{
    text += strcspn(text, wanted);
    return *text != '\0' ? (char *)text : NULL;
}
