/* Which tasklet this is. */
#ifndef PIM_SDK_DEFS_H
#define PIM_SDK_DEFS_H

#include <pim_engine.h>

typedef unsigned int sysname_t;

static inline sysname_t me(void)
{
    return pim_engine_id();
}

/* The free 32-bit words of the caller's stack. Always 256 on the native engine. */
static inline int check_stack(void)
{
    return pim_engine_stack_room();
}

#define halt() pim_engine_fault("halt")

#endif
