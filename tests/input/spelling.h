/* One text saved in the ways that people have it. */
#ifndef PIM_TESTS_SPELLING_H
#define PIM_TESTS_SPELLING_H

/* Writes each way to the file `path`, and calls `check` on it. */
void for_each_encoding(const char *path, const char *text, void (*check)(void));

#endif
