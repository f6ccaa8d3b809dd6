/* The commands that make one program: one to compile each source, and one to link. */
#ifndef PIM_SDK_RECIPE_H
#define PIM_SDK_RECIPE_H

#include "platform/process.h"

typedef struct {
    const char *folder; /* for the objects that are not cached */
    pim_words_t link;   /* each source adds its object */
    pim_words_t *compiles;
    size_t count;
    pim_words_t renames; /* pairs: a draft, and its place in the cache */
} pim_recipe_t;

/* `compiler` is a command without its input and output. */
void pim_recipe_add(pim_recipe_t *recipe, const pim_words_t *compiler, const char *source);

/* Our own sources, which are cached: a list separated by spaces, in a folder of the source root. */
void pim_recipe_add_own(pim_recipe_t *recipe, const pim_words_t *compiler, const char *folder,
                        const char *list);

/* Runs the recipe and frees it. */
bool pim_recipe_cook(pim_recipe_t *recipe, const char *output, pim_error_t *error);

#endif
