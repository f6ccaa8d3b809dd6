#include "system.h"

#include "strict.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool pim_strict(void)
{
    const char *value = getenv("PIM_STRICT");
    return value != NULL && *value != '\0' && strcmp(value, "0") != 0;
}

void pim_make_strict(void)
{
    static char setting[] = "PIM_STRICT=1";
    (void)putenv(setting);
}

bool pim_warn(pim_error_t *error, const char *format, ...)
{
    char text[sizeof error->text];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (pim_strict()) {
        return pim_fail(error, "%s", text);
    }
    (void)fprintf(stderr, "pim-emu: warning: %s\n", text);
    return true;
}
