/* For WRAM; memcpy, memmove and memset take MRAM pointers too, and move 8 bytes a DMA. */
#ifndef PIM_SDK_STRING_H
#define PIM_SDK_STRING_H

#include <attributes.h>
#include <stddef.h>
#include <stdint.h>

void *memcpy(void *to, const void *from, size_t bytes);
void *memmove(void *to, const void *from, size_t bytes);
void *memset(void *to, int value, size_t bytes);
int memcmp(const void *a, const void *b, size_t bytes);
void *memchr(const void *area, int value, size_t bytes);

size_t strlen(const char *text);
size_t strnlen(const char *text, size_t limit);
int strcmp(const char *a, const char *b);
int strncmp(const char *a, const char *b, size_t limit);
char *strcpy(char *to, const char *from);
char *strncpy(char *to, const char *from, size_t bytes);
char *strcat(char *to, const char *from);
char *strncat(char *to, const char *from, size_t limit);
char *strchr(const char *text, int character);
char *strrchr(const char *text, int character);
char *strstr(const char *text, const char *part);
size_t strspn(const char *text, const char *accepted);
size_t strcspn(const char *text, const char *rejected);
char *strpbrk(const char *text, const char *wanted);

/* By address, in either memory. */
void pim_memory_move(uintptr_t to, uintptr_t from, size_t bytes);
void pim_memory_set(uintptr_t to, int value, size_t bytes);

/* NOLINTBEGIN(bugprone-macro-parentheses): qualifiers */
#define PIM_COPY(name, to_space, from_space)                                                       \
    static inline __attribute__((overloadable)) to_space void *name(                               \
        to_space void *to, from_space const void *from, size_t bytes)                              \
    {                                                                                              \
        pim_memory_move((uintptr_t)to, (uintptr_t)from, bytes);                                    \
        return to;                                                                                 \
    }
/* NOLINTEND(bugprone-macro-parentheses) */
PIM_COPY(memcpy, __mram_ptr, )
PIM_COPY(memcpy, , __mram_ptr)
PIM_COPY(memcpy, __mram_ptr, __mram_ptr)
PIM_COPY(memmove, __mram_ptr, )
PIM_COPY(memmove, , __mram_ptr)
PIM_COPY(memmove, __mram_ptr, __mram_ptr)

static inline __attribute__((overloadable)) __mram_ptr void *memset(__mram_ptr void *to, int value,
                                                                    size_t bytes)
{
    pim_memory_set((uintptr_t)to, value, bytes);
    return to;
}

#endif
