/* Reading and replacing whole text files, and composing their text in memory. */
#ifndef PIM_REPORT_FILES_H
#define PIM_REPORT_FILES_H

#include "platform/error.h"

#include <stdio.h>

/* Gives the file's text, which the caller frees, or NULL on failure. */
char *pim_load_text(const char *path, pim_error_t *error);

/* Replaces `path` only when all of the text is written. */
bool pim_save_text(const char *path, const char *text, pim_error_t *error);

/* Text that is written with stdio. Closing gives it to the caller, who frees it. */
typedef struct {
    FILE *out;
    char *text;
    size_t bytes;
} pim_draft_t;

void pim_draft_open(pim_draft_t *draft);
char *pim_draft_close(pim_draft_t *draft);

#endif
