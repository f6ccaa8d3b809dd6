/* Output goes to the DPU's log. As on a DPU, these give no result. */
#ifndef PIM_SDK_STDIO_H
#define PIM_SDK_STDIO_H

#include <attributes.h>
#include <stddef.h>

void printf(const char *format, ...);
void puts(const char *text);
void putchar(int character);

/* At file scope: gives the log this size, in place of 1 MiB. */
#define STDOUT_BUFFER_INIT(bytes)                                                                  \
    PIM_REQUIRE((bytes) >= 8 && (bytes) % 8 == 0, "the log's size must be a multiple of 8");       \
    __mram_noinit unsigned char __stdout_buffer[bytes];                                            \
    const unsigned int __stdout_buffer_size = (bytes);                                             \
    PIM_SEMICOLON_OPTIONAL

/* A DPU's `long` has 64 bits and ours has 32, so programs give both to %lu. The call says which of
 * its first 16 arguments are wide. */
void pim_printf(unsigned int wide, const char *format, ...);
#define PIM_WIDE(value) (unsigned int)(sizeof(0 ? (value) : (value)) == 8) /* NOLINT */
#define PIM_WIDE4(a, b, c, d) (PIM_WIDE(a) | PIM_WIDE(b) << 1 | PIM_WIDE(c) << 2 | PIM_WIDE(d) << 3)
#define PIM_WIDE16(format, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, ...)                    \
    (PIM_WIDE4(a, b, c, d) | PIM_WIDE4(e, f, g, h) << 4 | PIM_WIDE4(i, j, k, l) << 8 |             \
     PIM_WIDE4(m, n, o, p) << 12)
#define printf(...)                                                                                \
    pim_printf(PIM_WIDE16(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),         \
               __VA_ARGS__)

#endif
