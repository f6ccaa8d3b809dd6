/* Attributes of functions. */
#ifndef PIM_PLATFORM_COMPILER_H
#define PIM_PLATFORM_COMPILER_H

#define PIM_NORETURN __attribute__((noreturn))

/* MinGW's GCC checks a "printf" format against Microsoft's printf, which has no %zu. We link
 * MinGW's own, which has. */
#if defined(_WIN32) && !defined(__clang__)
#define PIM_PRINTF_STYLE gnu_printf
#else
#define PIM_PRINTF_STYLE printf
#endif

/* The argument at this position, from 1, is a format. Its values follow, or are in a va_list. */
#define PIM_PRINTF(position) __attribute__((format(PIM_PRINTF_STYLE, (position), (position) + 1)))
#define PIM_VPRINTF(position) __attribute__((format(PIM_PRINTF_STYLE, (position), 0)))

#endif
