/* The log of glibc's mtrace. After an optional "@ CALLER", a line is "+ ADDRESS SIZE" for a malloc,
 * "- ADDRESS" for a free, "< OLD" and then "> NEW SIZE" for a realloc, or "! OLD SIZE" for one that
 * failed. Numbers are hexadecimal. */
#ifndef PIM_INPUT_MTRACE_H
#define PIM_INPUT_MTRACE_H

#include "calls.h"

/* All zero before the first line. */
typedef struct {
    bool resizing; /* the last call was a "<" */
    uint64_t old;
} pim_mtrace_t;

bool pim_is_mtrace(const char *line);
bool pim_mtrace_read(pim_mtrace_t *log, const char *line, pim_calls_t *calls, pim_error_t *error);

#endif
