#include "error.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void pim_set_error(pim_error_t *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

void pim_add_error(pim_error_t *error, const char *format, ...)
{
    size_t used = strlen(error->text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->text + used, sizeof error->text - used, format, arguments);
    va_end(arguments);
}

static void *or_exit(void *memory)
{
    if (memory == NULL) {
        (void)fputs("pim-emu: the host is out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

void *pim_zalloc(size_t count, size_t size)
{
    return or_exit(calloc(count != 0 ? count : 1, size));
}

void *pim_regrow(void *memory, size_t count, size_t size)
{
    return or_exit(count < SIZE_MAX / size ? realloc(memory, count * size + 1) : NULL);
}

char *pim_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t bytes = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = pim_zalloc(bytes, 1);
    va_start(arguments, format);
    (void)vsnprintf(text, bytes, format, arguments);
    va_end(arguments);
    return text;
}
