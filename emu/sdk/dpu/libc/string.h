/* For WRAM; memcpy, memmove and memset take MRAM pointers too, and move 8 bytes a DMA. */
#ifndef PIM_SDK_STRING_H
#define PIM_SDK_STRING_H

#include <stddef.h>
#ifndef __PIM_STRICT__
#include "pim_memory.h"
#include <stdint.h>
#endif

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
char *stpcpy(char *to, const char *from);
char *stpncpy(char *to, const char *from, size_t bytes);
char *strtok_r(char *text, const char *separators, char **rest);
char *strsep(char **rest, const char *separators);
char *strerror(int number);

/* In place: to small letters, to capitals, and backwards. */
char *strlwr(char *text);
char *strupr(char *text);
char *strrev(char *text);

/* A DPU has no locale. As in UPMEM's SDK, strxfrm gives its target, not a length. */
#define strcoll strcmp
#define strxfrm strncpy

/* It is the compiler that lets these three take MRAM pointers, unless -ffreestanding or
 * -fno-builtin forbids it to know them. */
#if !__has_builtin(memcpy) && !defined(__PIM_STRICT__)
/* NOLINTBEGIN(bugprone-macro-parentheses): types */
#define PIM_OVERLOAD(name, to_type, from_type, routine)                                            \
    static inline __attribute__((overloadable)) to_type name(to_type to, from_type from,           \
                                                             size_t bytes)                         \
    {                                                                                              \
        routine(to, from, bytes);                                                                  \
        return to;                                                                                 \
    }
/* NOLINTEND(bugprone-macro-parentheses) */
PIM_OVERLOAD(memcpy, __mram_ptr void *, const void *, __memcpy_mw)
PIM_OVERLOAD(memcpy, void *, __mram_ptr const void *, __memcpy_wm)
PIM_OVERLOAD(memcpy, __mram_ptr void *, __mram_ptr const void *, __memcpy_mm)
PIM_OVERLOAD(memmove, __mram_ptr void *, const void *, __memcpy_mw)
PIM_OVERLOAD(memmove, void *, __mram_ptr const void *, __memcpy_wm)
PIM_OVERLOAD(memmove, __mram_ptr void *, __mram_ptr const void *, __memmove_mm)
PIM_OVERLOAD(memset, __mram_ptr void *, int, __memset_mram)
#endif

#endif
