/* The sources that kernels are built with: in the checkout, or in an installation. */
#ifndef PIM_SDK_SOURCES_H
#define PIM_SDK_SOURCES_H

#include <stdbool.h>

typedef struct {
    const char *name;
    const char *one_file; /* a path below src/, of a file that includes the sources */
    const char *sources;  /* paths below src/, separated by spaces */
} pim_design_t;

/* Ends with a NULL name. The first is the default. */
extern const pim_design_t pim_designs[];
const pim_design_t *pim_design_named(const char *name);

/* Whether the running program is an installed one, and not the checkout's. */
extern bool pim_is_installed;

/* The folder with include/, src/ and emu/. */
extern const char *pim_source_root;

/* The archive behind dpu.h. */
extern const char *pim_host_library;

/* The path of one of the native engine's archives, given where the build left it. NULL if it was
 * not installed. The caller frees it. */
char *pim_native_library(const char *built);

/* Where compiled objects are kept between runs; may be NULL. */
extern const char *pim_cache_folder;

/* These start out as the checkout and its build folder. If the running program is an
 * installed one, this points them at its installation. Gives the program's path, or NULL. */
const char *pim_find_installation(void);

#endif
