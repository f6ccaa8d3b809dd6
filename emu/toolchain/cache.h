/* A folder for what compilers have made, so that nothing is compiled twice. A file that has not
 * been used for a fortnight is removed when the next is added. */
#ifndef PIM_TOOLCHAIN_CACHE_H
#define PIM_TOOLCHAIN_CACHE_H

#include "platform/words.h"

typedef enum {
    PIM_CACHED_OBJECT, /* of one of our sources */
    PIM_CACHED_CODE,   /* what the code generator made of a user's module */
    PIM_CACHED_ANSWER  /* what a compiler printed about itself */
} pim_cached_kind_t;

/* Where the result of running `command` on `input` belongs, whether or not it is there. The name is
 * their fingerprint. NULL if the cache cannot be written; the caller frees it. */
char *pim_cache_path(pim_cached_kind_t kind, const pim_words_t *command, const char *input);

/* Whether it is there. This counts as a use. Takes NULL too. */
bool pim_cache_has(const char *path);

/* Adds a file, which no other process sees until it is whole. A failure is ignored, as is NULL. */
void pim_cache_store(const char *path, const char *content, size_t bytes);

#endif
