/* Compiling a kernel, with the allocator and the SDK's runtime, for either engine. */
#ifndef PIM_SDK_TOOLCHAIN_H
#define PIM_SDK_TOOLCHAIN_H

#include "recipe.h"
#include "sources.h"
#include "timed/program.h"

typedef struct {
    pim_words_t sources;
    pim_words_t flags;    /* -D and -I; the allocator gets those that start with -DPIM_ */
    bool has_our_sources; /* they lie in emu/bench/kernels, so their objects can be cached */
    const pim_design_t *design;
    uint32_t tasklets;
    bool v1b;              /* timed engine only */
    const char *sanitizer; /* native engine only; may be NULL */
    const char *output;    /* where the timed engine's program is kept; may be NULL */
} pim_build_t;

void pim_build_free(pim_build_t *build);

/* The compiler's messages go to standard error. NULL on failure. */
pim_program_t *pim_build_timed(const pim_build_t *build, pim_error_t *error);

/* ---- For the toolchains themselves ---- */

/* The text after the last -DNAME= among the flags, or NULL. */
const char *pim_definition(const pim_words_t *flags, const char *name);

/* `folders` are below the source root, and separated by spaces. */
void pim_add_includes(pim_words_t *command, const char *flag, const char *folders);
void pim_add_allocator_flags(pim_words_t *command, const pim_build_t *build);
void pim_add_kernel(pim_recipe_t *recipe, pim_words_t *compiler, const pim_build_t *build);

#endif
