/* From a source to an object for the stand-in. clang's front end and optimiser make IR, the passes
 * of passes.h rewrite it, and clang's code generator does the rest. */
#ifndef PIM_TOOLCHAIN_STANDIN_COMPILE_H
#define PIM_TOOLCHAIN_STANDIN_COMPILE_H

#include "toolchain/toolchain.h"

/* Adds the front end, with the macros and headers of the SDK. */
void pim_add_standin_compiler(pim_words_t *command, const pim_build_t *build);

/* For a recipe whose compilers start so. With -flto among the flags the output is bitcode, and
 * with -S assembly. */
bool pim_standin_compile(const pim_compilation_t *compilation, pim_error_t *error);

/* The same for the bitcode of a whole program, whose modules have been through the above. */
bool pim_standin_compile_merged(const pim_compilation_t *compilation, pim_error_t *error);

bool pim_has_buddy_cache(const pim_build_t *build);

#endif
