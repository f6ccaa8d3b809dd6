/* What a real SDK refuses is a warning here, and an error with PIM_STRICT=1 or --strict. */
#ifndef PIM_PLATFORM_STRICT_H
#define PIM_PLATFORM_STRICT_H

#include "error.h"

/* Whether $PIM_STRICT is set to anything but "" or "0". */
bool pim_strict(void);

/* Sets $PIM_STRICT, for this process and those that it starts. Call it before starting threads. */
void pim_make_strict(void);

/* Prints "pim-emu: warning: TEXT" and gives true. When strict, it prints nothing, sets the error
 * to the text and gives false: `return fits || pim_warn(error, ...)`. */
PIM_PRINTF(2) bool pim_warn(pim_error_t *error, const char *format, ...);

#endif
