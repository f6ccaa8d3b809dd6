/* What a DPU's C library has, and the host's, which serves the native engine, lacks. */
#ifndef PIM_SDK_PIM_HOSTED_LIBC_H
#define PIM_SDK_PIM_HOSTED_LIBC_H

#include <limits.h>
#include <pim_platform.h>
#include <stdint.h>

/* The output goes straight to the host's, so it needs no buffer. */
#define STDOUT_BUFFER_INIT(bytes)                                                                  \
    PIM_REQUIRE((bytes) >= 8 && (bytes) % 8 == 0, "the log's size must be a multiple of 8");       \
    PIM_SEMICOLON_OPTIONAL

#if !PIM_LIBC_HAS_STRLWR
char *strlwr(char *text);
char *strupr(char *text);
char *strrev(char *text);
#endif

#endif
