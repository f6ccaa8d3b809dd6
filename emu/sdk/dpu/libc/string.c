/* The str* functions. */
#include <attributes.h>
#include <limits.h>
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
    const char *end = text;
    while (*end != '\0') {
        end++;
    }
    return (size_t)(end - text);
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
    for (; *a == *b && *a != '\0'; a++) {
        b++;
    }
    return (unsigned char)*a - (unsigned char)*b;
}

static char *copy_text(char *to, const char *from)
{
    while ((*to = *from++) != '\0') {
        to++;
    }
    return to;
}

__weak char *stpcpy(char *to, const char *from)
{
    return copy_text(to, from);
}

__weak char *strcpy(char *to, const char *from)
{
    copy_text(to, from);
    return to;
}

__weak char *strncpy(char *to, const char *from, size_t bytes)
{
    size_t length = strnlen(from, bytes);
    memset(to + length, 0, bytes - length);
    return memcpy(to, from, length);
}

__weak char *stpncpy(char *to, const char *from, size_t bytes)
{
    return strncpy(to, from, bytes) + strnlen(from, bytes);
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

__weak char *strsep(char **rest, const char *separators)
{
    char *field = *rest;
    if (field != NULL) {
        *rest = strpbrk(field, separators);
        if (*rest != NULL) {
            *(*rest)++ = '\0';
        }
    }
    return field;
}

__weak char *strtok_r(char *text, const char *separators, char **rest)
{
    char *token = text != NULL ? text : *rest;
    token += strspn(token, separators);
    char *end = token + strcspn(token, separators);
    *rest = *end != '\0' ? end + 1 : end;
    *end = '\0';
    return end != token ? token : NULL;
}
