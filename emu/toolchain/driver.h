/* A stand-in for dpu-upmem-dpurte-clang: the same command line, for the timed engine. */
#ifndef PIM_SDK_DRIVER_H
#define PIM_SDK_DRIVER_H

#include "platform/process.h"

/* The compiler's messages go to standard error. */
bool pim_drive(const pim_words_t *arguments, pim_error_t *error);

#endif
