/* Linking a program for the stand-in, with the runtime and the allocator. */
#ifndef PIM_TOOLCHAIN_STANDIN_LINK_H
#define PIM_TOOLCHAIN_STANDIN_LINK_H

#include "toolchain/toolchain.h"

/* Starts a recipe, to which the caller adds the program's own sources and objects. The stacks'
 * sizes come from the build's -D flags. False, with nothing to free, if they are wrong. */
bool pim_begin_standin_link(pim_recipe_t *recipe, const pim_build_t *build, pim_error_t *error);

/* Adds the runtime, runs the recipe and frees it. */
bool pim_end_standin_link(pim_recipe_t *recipe, const pim_build_t *build, const char *output,
                          pim_error_t *error);

/* Loads what was linked. As UPMEM's linker does, this refuses a program that does not fit a DPU,
 * and leaves no file of it. */
pim_program_t *pim_open_linked(const char *path, pim_error_t *error);

#endif
