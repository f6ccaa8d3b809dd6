/* A folder for what compilers make of our own sources, so that each is compiled once. A file that
 * has not been used for a fortnight is removed when the next is added. */
#ifndef PIM_SDK_CACHE_H
#define PIM_SDK_CACHE_H

#include "platform/process.h"

/* Where an object belongs, whether or not it is there. The name depends on the command, the files
 * of the programs in it, their environment, our passes, and every source that a kernel is built
 * with. NULL if the cache cannot be written. The caller frees it. */
char *pim_cached_object(const pim_words_t *compiler, const char *source);

/* Whether it is there. This counts as a use. */
bool pim_cache_has(const char *path);

/* What a compiler prints about itself, or "" if it fails; the caller frees it. */
char *pim_cached_answer(const pim_words_t *command);

#endif
