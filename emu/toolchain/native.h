/* Building a kernel for the native engine. */
#ifndef PIM_TOOLCHAIN_NATIVE_H
#define PIM_TOOLCHAIN_NATIVE_H

#include "toolchain.h"

/* Links the kernel with pim-sdk and sdk/dpu/native/native_main.c. Objects go into `folder`. */
bool pim_build_host_program(const pim_build_t *build, const char *folder, const char *output,
                            pim_error_t *error);

#endif
