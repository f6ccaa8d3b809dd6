#include <string.h>

void *memmove(void *to, const void *from, size_t bytes)
{
    if ((size_t)to - (size_t)from >= bytes) {
        return memcpy(to, from, bytes);
    }
    while (bytes-- != 0) {
        ((char *)to)[bytes] = ((const char *)from)[bytes];
    }
    return to;
}

/* Copies upwards, which memmove relies on. */
void *memcpy(void *to, const void *from, size_t bytes)
{
    for (size_t index = 0; index != bytes; index++) {
        ((char *)to)[index] = ((const char *)from)[index];
    }
    return to;
}

void *memset(void *to, int value, size_t bytes)
{
    for (char *byte = to; bytes != 0; bytes--) {
        *byte++ = (char)value;
    }
    return to;
}

int memcmp(const void *a, const void *b, size_t bytes)
{
    int difference = 0;
    for (size_t index = 0; index != bytes && difference == 0; index++) {
        difference = ((const unsigned char *)a)[index] - ((const unsigned char *)b)[index];
    }
    return difference;
}

size_t strlen(const char *text)
{
    size_t length = 0;
    while (text[length] != '\0') {
        length++;
    }
    return length;
}

int strcmp(const char *a, const char *b)
{
    return memcmp(a, b, strlen(a) + 1);
}
