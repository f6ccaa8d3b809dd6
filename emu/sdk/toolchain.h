/* Compiling a kernel, with the allocator and the SDK's runtime, for either engine. */
#ifndef PIM_SDK_TOOLCHAIN_H
#define PIM_SDK_TOOLCHAIN_H

#include "timed/program.h"
#include "util/process.h"

typedef struct {
    const char *name;
    const char *sources; /* paths below src/, separated by spaces */
    const char *includes;
} pim_design_t;

/* Ends with a NULL name. The first is the default. */
extern const pim_design_t pim_designs[];
const pim_design_t *pim_design_named(const char *name);

/* The checkout, which has the sources that kernels are built with. */
extern const char pim_source_root[];

typedef struct {
    pim_words_t sources;
    pim_words_t flags; /* -D and -I, which the allocator is compiled with too */
    const pim_design_t *design;
    uint32_t tasklets;
    bool v1b;              /* timed engine only */
    const char *sanitizer; /* native engine only; may be NULL */
} pim_build_t;

void pim_build_free(pim_build_t *build);

/* The compiler's messages go to standard error. NULL on failure. */
pim_program_t *pim_build_timed(const pim_build_t *build, pim_error_t *error);

/* Writes the host program `folder`/kernel; runtime/native.c describes its arguments. */
bool pim_build_native(const pim_build_t *build, const char *folder, pim_error_t *error);

#endif
