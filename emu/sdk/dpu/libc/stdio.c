/* The engine does the formatting. */
#include <pim_engine.h>
#include <stdarg.h>
#include <stdio.h>

void pim_printf(unsigned int widths, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    PIM_DO3(PIM_OP_PRINT, format, arguments, widths);
    va_end(arguments);
}

__weak void(printf)(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    PIM_DO(PIM_OP_PRINT, format, arguments);
    va_end(arguments);
}

__weak void puts(const char *text)
{
    printf("%s\n", text);
}

__weak void putchar(int character)
{
    printf("%c", character);
}
