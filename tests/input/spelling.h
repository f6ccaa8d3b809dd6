/* One text saved in the ways that people have it. */
#ifndef PIM_TESTS_SPELLING_H
#define PIM_TESTS_SPELLING_H

/* Saves the text to `path` in each of those encodings in turn, and calls `check` each time. */
void for_each_encoding(const char *path, const char *text, void (*check)(void));

#endif
