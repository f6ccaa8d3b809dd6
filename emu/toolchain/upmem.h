/* Building a kernel for the timed engine with the compiler of a real SDK. */
#ifndef PIM_TOOLCHAIN_UPMEM_H
#define PIM_TOOLCHAIN_UPMEM_H

#include "toolchain.h"

/* Whether PIM_TOOLCHAIN, which --toolchain sets, asks for it. */
bool pim_upmem_chosen(void);

/* The first dpu-upmem-dpurte-clang on the PATH that is not our stand-in for it, or NULL. */
char *pim_find_upmem_compiler(pim_error_t *error);

/* As pim_build_timed. The executable stays at `output`, unless that is NULL. */
pim_program_t *pim_build_upmem(const pim_build_t *build, const char *output, pim_error_t *error);

#endif
