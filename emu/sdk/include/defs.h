/* Which tasklet this is. */
#ifndef PIM_SDK_DEFS_H
#define PIM_SDK_DEFS_H

#include <pim_engine.h>

#ifndef NR_TASKLETS
#define NR_TASKLETS 1
#endif

typedef unsigned int sysname_t;

static inline sysname_t me(void)
{
    return pim_engine_id();
}

#define halt() pim_engine_fault("halt")

#endif
