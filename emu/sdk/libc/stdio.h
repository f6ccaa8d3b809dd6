/* Output goes to the DPU's log. As on a DPU, these give no result. */
#ifndef PIM_SDK_STDIO_H
#define PIM_SDK_STDIO_H

#include <stddef.h>

__attribute__((format(printf, 1, 2))) void printf(const char *format, ...);

#define puts(text) printf("%s\n", (text))
#define putchar(character) printf("%c", (character))

#endif
