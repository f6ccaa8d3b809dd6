/* lone.c: one tasklet's requests, for the design-space experiment. */
#ifndef PIM_KERNELS_LONE_H
#define PIM_KERNELS_LONE_H

#include "workload.h"

#define LONE_CALLS 128u
#define LONE_BYTES 32u

#endif
