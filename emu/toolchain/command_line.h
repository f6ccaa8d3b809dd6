/* What a command line for dpu-upmem-dpurte-clang asks for. */
#ifndef PIM_TOOLCHAIN_COMMAND_LINE_H
#define PIM_TOOLCHAIN_COMMAND_LINE_H

#include "platform/words.h"

/* A flag that takes a value is one word here, wherever clang allows that: -DNAME, -MFfile. */
typedef struct {
    pim_words_t flags;     /* the compiler's */
    pim_words_t inputs;    /* files and the linker's flags, in order */
    pim_words_t languages; /* for each of those: "" unless it is a source, then -xNAME or -xnone */
    pim_words_t settings;  /* as -D flags, the tasklets and stacks that were given to the linker */
    char *output;          /* may be NULL */
    bool v1b;
    bool has_file;
} pim_command_line_t;

/* Free it also after a failure. */
bool pim_read_command_line(pim_command_line_t *line, const pim_words_t *arguments,
                           pim_error_t *error);
void pim_command_line_free(pim_command_line_t *line);

#endif
