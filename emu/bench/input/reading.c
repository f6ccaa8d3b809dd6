#include "reading.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void pim_tell_how(char how[PIM_HOW_BYTES], const char *format, ...)
{
    size_t used = strlen(how);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(how + used, PIM_HOW_BYTES - used, format, arguments);
    va_end(arguments);
}
