/* Which tasklet this is. */
#ifndef PIM_SDK_DEFS_H
#define PIM_SDK_DEFS_H

#include <dpufault.h>
#include <macro_utils.h>
#include <pim_engine.h>
#include <sysdef.h>

#define __ATTRIBUTE_NO_RETURN__ __NO_RETURN
#define __builtin_dpu_tid() pim_engine_id()

#undef me /* see handshake.h */
static inline sysname_t me(void)
{
    return pim_engine_id();
}

/* The free bytes of the caller's stack. Always 1,024 on the native engine. */
static inline int check_stack(void)
{
    return pim_engine_stack_room() * 4;
}

/* Stops the whole DPU with a fault. */
__NO_RETURN __attribute__((always_inline)) static inline void halt(void)
{
    pim_engine_fault("halt");
}

#endif
