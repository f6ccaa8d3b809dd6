/* A tasklet's start and end, and its log. The engine sets the stack pointer. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

int main(void);
void _start(void);

void _start(void)
{
    exit(main());
}

void exit(int status)
{
    PIM_DO(PIM_OP_EXIT, status, 0);
    __builtin_unreachable();
}

void printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    PIM_DO(PIM_OP_PRINT, format, arguments);
    va_end(arguments);
}
