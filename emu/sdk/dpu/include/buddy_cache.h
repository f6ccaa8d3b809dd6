/* The paper's four instructions; src/hal.h describes them. A stock DPU faults on them. */
#ifndef PIM_SDK_BUDDY_CACHE_H
#define PIM_SDK_BUDDY_CACHE_H

#include <pim_engine.h>

static inline void init_bc(void)
{
    PIM_DO(PIM_OP_INIT_BC, 0, 0);
}

static inline int32_t lookup_bc(uint32_t tag)
{
    int32_t index;
    PIM_GET(PIM_OP_LOOKUP_BC, index, tag);
    return index;
}

static inline uint32_t read_bc(uint32_t index)
{
    uint32_t value;
    PIM_GET(PIM_OP_READ_BC, value, index);
    return value;
}

static inline void write_bc(uint32_t index, uint32_t tag, uint32_t value)
{
    PIM_DO3(PIM_OP_WRITE_BC, tag, value, index);
}

#endif
