/* Files for a test, in a folder that is removed after its suite. */
#ifndef PIM_TESTS_FILES_H
#define PIM_TESTS_FILES_H

#include "test.h"

/* A group's set-up and tear-down. The folder is the working directory in between. */
int enter_scratch(void **state);
int leave_scratch(void **state);

void write_file(const char *path, const void *bytes, size_t count);

/* The contents, followed by a NUL; the caller frees them. `count` may be NULL. */
char *read_file(const char *path, size_t *count);

#endif
