/* Names for compiled objects of our own sources, so that each is compiled once. */
#ifndef PIM_SDK_CACHE_H
#define PIM_SDK_CACHE_H

#include "platform/process.h"

/* Where the object of this command belongs, whether or not it is there. The name depends on the
 * words, the compiler's file, and the text of every source that a kernel is built with. NULL if
 * the cache cannot be written. The caller frees it. */
char *pim_cache_path(const pim_words_t *command);

/* A name in the cache that no other thread or process has, to compile to and then rename. */
char *pim_cache_draft(void);

#endif
