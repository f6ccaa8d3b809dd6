/* Which system this is. Each source of this folder includes this first, since it also tells the C
 * library to declare more than ISO C. No other folder includes it. */
#ifndef PIM_PLATFORM_SYSTEM_H
#define PIM_PLATFORM_SYSTEM_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE 1
#endif
#ifndef _DARWIN_C_SOURCE
#define _DARWIN_C_SOURCE 1
#endif
#ifndef _XOPEN_SOURCE
#define _XOPEN_SOURCE 700 /* without it, macOS declares a ucontext_t that is too small */
#endif

#include <limits.h> /* defines __GLIBC__ */

#if defined(_WIN32)
#define PIM_WINDOWS 1
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#elif defined(__APPLE__)
#define PIM_MACOS 1
#elif defined(__GLIBC__)
#define PIM_GLIBC 1
#else
#define PIM_PLAIN_POSIX 1 /* such as musl, which has neither ucontext nor backtrace */
#endif

#endif
