/* What differs between ELF, Mach-O and Windows programs, for code on the native engine.
 *
 *   PIM_IN_SECTION(name)      before a variable: put it in this section. The name is an identifier
 *                             of at most 16 characters
 *   PIM_SECTION_BOUNDS(name); at file scope: declares char name_start[] and name_end[]. They are
 *                             equal if the program has no variable there
 *   PIM_REPLACEABLE           before a library's function: a program may define its own. On
 *                             Windows it then has to replace all that share a source file with it
 *   PIM_LIBC_HAS_STRLWR       1 if the C library has strlwr, strupr and strrev, or else 0
 */
#ifndef PIM_PLATFORM_H
#define PIM_PLATFORM_H

#if defined(_WIN32)

/* The linker joins sections whose names agree up to the $, in the order of what follows it. */
#define PIM_IN_SECTION(name) __attribute__((section(#name "$m")))
#define PIM_SECTION_BOUNDS(name)                                                                   \
    __asm__(".section " #name "$a,\"dw\"\n.balign 8\n" #name "_start:\n"                           \
            ".section " #name "$z,\"dw\"\n" #name "_end:\n.text");                                 \
    extern char name##_start[] __asm__(#name "_start");                                            \
    extern char name##_end[] __asm__(#name "_end")
#define PIM_REPLACEABLE /* MinGW's linker does not find weak functions in an archive */
#define PIM_LIBC_HAS_STRLWR 1

#elif defined(__APPLE__)

#define PIM_IN_SECTION(name) __attribute__((section("__DATA," #name)))
#define PIM_SECTION_BOUNDS(name)                                                                   \
    extern char name##_start[] __asm__("section$start$__DATA$" #name);                             \
    extern char name##_end[] __asm__("section$end$__DATA$" #name)
#define PIM_REPLACEABLE __attribute__((weak))
#define PIM_LIBC_HAS_STRLWR 0

#else

#define PIM_IN_SECTION(name) __attribute__((section(#name)))
#define PIM_SECTION_BOUNDS(name)                                                                   \
    extern char name##_start[] __asm__("__start_" #name) __attribute__((weak));                    \
    extern char name##_end[] __asm__("__stop_" #name) __attribute__((weak))
#define PIM_REPLACEABLE __attribute__((weak))
#define PIM_LIBC_HAS_STRLWR 0

#endif

#endif
