/* Output goes to the DPU's log. As on a DPU, these give no result. */
#ifndef PIM_SDK_STDIO_H
#define PIM_SDK_STDIO_H

#include <attributes.h>
#include <stddef.h>

/* Kernels written for earlier releases, where a long had 32 bits, may not match their formats. */
#ifdef __PIM_STRICT__
#define PIM_FORMAT(index) __attribute__((format(printf, index, (index) + 1)))
#else
#define PIM_FORMAT(index)
#endif

PIM_FORMAT(1) void printf(const char *format, ...);
void puts(const char *text);
void putchar(int character);

/* At file scope: gives the log this size, in place of 1 MiB. */
#define STDOUT_BUFFER_INIT(bytes)                                                                  \
    PIM_REQUIRE((bytes) >= 8 && (bytes) % 8 == 0, "the log's size must be a multiple of 8");       \
    __mram_noinit unsigned char __stdout_buffer[bytes];                                            \
    const unsigned int __stdout_buffer_size = (bytes);                                             \
    PIM_SEMICOLON_OPTIONAL

/* Programs give 32-bit values to %lu, and 64-bit ones to %u. So a call also says which of its first
 * 16 arguments have 64 bits: a bit for each, below a 1 that marks the end. */
PIM_FORMAT(2) void pim_printf(unsigned int widths, const char *format, ...);
#define PIM_WIDE(value) (unsigned int)(sizeof(0 ? (value) : (value)) == 8) /* NOLINT */
#define PIM_WIDE4(a, b, c, d) (PIM_WIDE(a) | PIM_WIDE(b) << 1 | PIM_WIDE(c) << 2 | PIM_WIDE(d) << 3)
#define PIM_WIDTHS(format, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, ...)                    \
    (PIM_WIDE4(a, b, c, d) | PIM_WIDE4(e, f, g, h) << 4 | PIM_WIDE4(i, j, k, l) << 8 |             \
     PIM_WIDE4(m, n, o, p) << 12 | 1u << 16)
#define printf(...)                                                                                \
    pim_printf(PIM_WIDTHS(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),         \
               __VA_ARGS__)

#endif
