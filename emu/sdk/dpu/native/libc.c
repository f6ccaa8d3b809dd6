/* The calls of the C library that mean something else in a tasklet; see include/. */
#include "native/engine.h"

#include <stdio.h>
#include <stdlib.h>

#define ASSERTION_FAILED "assertion failed: %s, at %s:%d"

void pim_sdk_exit(int status)
{
    if (!pim_native_in_launch()) {
        (exit)(status);
    }
    pim_native_self()->status = status;
    pim_native_leave();
}

PIM_NORETURN void pim_sdk_assertion_failed(const char *text, const char *file, int line)
{
    if (!pim_native_in_launch()) {
        (void)fprintf(stderr, ASSERTION_FAILED "\n", text, file, line);
        abort();
    }
    PIM_NATIVE_FAULT(ASSERTION_FAILED, text, file, line);
}
