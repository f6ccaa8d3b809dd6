/* A failed assertion stops the DPU. */
#ifndef PIM_SDK_ASSERT_H
#define PIM_SDK_ASSERT_H

#include <pim_engine.h>

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition)                                                                          \
    ((condition) ? (void)0 : pim_engine_fault("assertion failed: " #condition))
#endif

#endif
