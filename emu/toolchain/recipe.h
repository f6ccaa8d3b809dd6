/* The commands that make one program: one to compile each source, and one to link. */
#ifndef PIM_SDK_RECIPE_H
#define PIM_SDK_RECIPE_H

#include "platform/process.h"
#include "platform/progress.h"

/* It owns its strings. */
typedef struct {
    pim_words_t compiler; /* a command without its input and output */
    char *source;
    char *output;
    char *draft;     /* a file for what lies between them */
    char *cached;    /* where the output then moves; may be NULL */
    bool is_library; /* the runtime or the allocator */
} pim_compilation_t;

void pim_compilation_free(pim_compilation_t *compilation);

typedef struct {
    const char *folder; /* for the objects that are not cached */
    /* NULL: the compiler is run with -c. */
    bool (*compile)(const pim_compilation_t *compilation, pim_error_t *error);
    pim_words_t link; /* each source adds its object */
    pim_compilation_t *compilations;
    size_t count;
    size_t compiled; /* of those */
    pim_progress_t *progress;
} pim_recipe_t;

/* `compiler` is a command without its input and output. */
void pim_recipe_add(pim_recipe_t *recipe, const pim_words_t *compiler, const char *source);

/* The same for a kernel of ours, which includes nothing that a fingerprint does not cover. */
void pim_recipe_add_cached(pim_recipe_t *recipe, const pim_words_t *compiler, const char *source);

/* Sources of our libraries, which are cached too: a list separated by spaces, in a folder of the
 * source root. */
void pim_recipe_add_library(pim_recipe_t *recipe, const pim_words_t *compiler, const char *folder,
                            const char *list);

/* For a step that may be long. The clock starts with the first call. */
pim_progress_t *pim_recipe_progress(pim_recipe_t *recipe);

/* Runs the recipe and frees it. */
bool pim_recipe_cook(pim_recipe_t *recipe, const char *output, pim_error_t *error);

/* The three steps of that. The sources that are not compiled yet are done side by side, and none
 * starts after a failure. */
bool pim_recipe_compile(pim_recipe_t *recipe, pim_error_t *error);
bool pim_recipe_link(pim_recipe_t *recipe, const char *output, pim_error_t *error);
void pim_recipe_free(pim_recipe_t *recipe);

#endif
