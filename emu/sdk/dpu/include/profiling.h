/* Marks for UPMEM's profiler. As in a build without -pg, they do nothing. */
#ifndef PIM_SDK_PROFILING_H
#define PIM_SDK_PROFILING_H

#include <attributes.h>
#include <limits.h>
#include <profiling_internals.h>

#ifdef DPU_PROFILING
#error "DPU_PROFILING is not supported; `pim-emu run --profile` gives the cycles of each function"
#endif

#define PROFILING_RESET_VALUE UINT32_MAX
#define PROFILING_INIT(name)                                                                       \
    __extension__ __keep dpu_profiling_t name = {{[0 ... NR_THREADS - 1] = PROFILING_RESET_VALUE}, \
                                                 {0}}

#define profiling_start(section) ((void)0)
#define profiling_stop(section) ((void)0)

#endif
