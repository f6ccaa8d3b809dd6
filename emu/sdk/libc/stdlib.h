/* Ending a tasklet, or the whole DPU. */
#ifndef PIM_SDK_STDLIB_H
#define PIM_SDK_STDLIB_H

#include <pim_engine.h>
#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1

__attribute__((noreturn)) void exit(int status);

#define abort() pim_engine_fault("abort")

#endif
