/* A failed assertion stops the DPU. */
#ifndef PIM_SDK_ASSERT_H
#define PIM_SDK_ASSERT_H

#include <dpufault.h>
#include <macro_utils.h>
#include <pim_engine.h>

#define static_assert _Static_assert

#define PIM_ASSERT(condition, text)                                                                \
    ((condition) ? (void)0 : pim_engine_fault("assertion failed: " text))

#if defined(NDEBUG)
#define assert(condition) ((void)0)
#elif defined(__PIM_STRICT__) /* UPMEM's is a statement */
#define assert(condition)                                                                          \
    do {                                                                                           \
        PIM_ASSERT(condition, #condition);                                                         \
    } while (0)
#else
#define assert(condition) PIM_ASSERT(condition, #condition)
#endif

#endif
