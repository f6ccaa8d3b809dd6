/* The mem* functions in WRAM. They go a word at a time wherever the addresses allow it. */
#include "pim_memory.h"
#include <stdint.h>
#include <string.h>

typedef uint32_t __attribute__((may_alias)) word_t;

#define WORD_SIZE sizeof(word_t)

void __memcpy_wram_4align(void *to, const void *from, size_t bytes)
{
    const word_t *source = from;
    for (word_t *word = to; word != (word_t *)((char *)to + bytes); word++) {
        *word = *source++;
    }
}

void __memset_wram_4align(void *to, int value, size_t bytes)
{
    word_t pattern = pim_each_byte(value);
    for (word_t *word = to; word != (word_t *)((char *)to + bytes); word++) {
        *word = pattern;
    }
}

/* How many of the bytes lie before the first whole word. */
static inline size_t before_words(const void *start, size_t bytes)
{
    size_t gap = (0 - (uintptr_t)start) % WORD_SIZE;
    return gap < bytes ? gap : bytes;
}

static inline int same_offset(const void *a, const void *b)
{
    return ((uintptr_t)a ^ (uintptr_t)b) % WORD_SIZE == 0;
}

/* Copies upwards, which memmove relies on. */
__weak void *memcpy(void *to, const void *from, size_t bytes)
{
    char *target = to;
    const char *source = from;
    char *end = target + bytes;
    if (same_offset(to, from)) {
        for (char *stop = target + before_words(to, bytes); target != stop;) {
            *target++ = *source++;
        }
        for (char *stop = end - (size_t)(end - target) % WORD_SIZE; target != stop;) {
            *(word_t *)target = *(const word_t *)source;
            target += WORD_SIZE;
            source += WORD_SIZE;
        }
    }
    while (target != end) {
        *target++ = *source++;
    }
    return to;
}

static void *copy_down(void *to, const void *from, size_t bytes)
{
    char *target = (char *)to + bytes;
    const char *source = (const char *)from + bytes;
    if (same_offset(to, from)) {
        while (target != to && (uintptr_t)target % WORD_SIZE != 0) {
            *--target = *--source;
        }
        for (char *stop = (char *)to + (size_t)(target - (char *)to) % WORD_SIZE; target != stop;) {
            target -= WORD_SIZE;
            source -= WORD_SIZE;
            *(word_t *)target = *(const word_t *)source;
        }
    }
    while (target != to) {
        *--target = *--source;
    }
    return to;
}

__weak void *memmove(void *to, const void *from, size_t bytes)
{
    return (uintptr_t)to - (uintptr_t)from >= bytes ? memcpy(to, from, bytes)
                                                    : copy_down(to, from, bytes);
}

__weak void *memset(void *to, int value, size_t bytes)
{
    char *target = to;
    char *end = target + bytes;
    for (char *stop = target + before_words(to, bytes); target != stop;) {
        *target++ = (char)value;
    }
    size_t in_words = (size_t)(end - target) & ~(WORD_SIZE - 1);
    __memset_wram_4align(target, value, in_words);
    for (target += in_words; target != end;) {
        *target++ = (char)value;
    }
    return to;
}

__weak int memcmp(const void *a, const void *b, size_t bytes)
{
    const unsigned char *right = b;
    for (const unsigned char *left = a, *end = left + bytes; left != end; left++, right++) {
        if (*left != *right) {
            return *left - *right;
        }
    }
    return 0;
}

__weak void *memchr(const void *area, int value, size_t bytes)
{
    for (const unsigned char *byte = area; bytes != 0; bytes--, byte++) {
        if (*byte == (unsigned char)value) {
            return (void *)byte;
        }
    }
    return NULL;
}
