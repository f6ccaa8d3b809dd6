/* The paper's four instructions, for UPMEM's compiler; src/hal.h describes them. */
#ifndef PIM_SDK_UPMEM_BUDDY_CACHE_H
#define PIM_SDK_UPMEM_BUDDY_CACHE_H

#include "pim_engine.h"

#include <stdint.h>

#define PIM_ASK(code, answer, question)                                                            \
    __asm__ volatile(PIM_WORD("%[c]", "%[a]", "zero")                                              \
                     : [c] "=r"(answer)                                                            \
                     : [op] "i"(code), [a] "r"(question)                                           \
                     : "memory")

static inline void init_bc(void)
{
    __asm__ volatile(PIM_WORD("r0", "zero", "zero") : : [op] "i"(PIM_OP_INIT_BC) : "memory");
}

static inline int32_t lookup_bc(uint32_t tag)
{
    int32_t index;
    PIM_ASK(PIM_OP_LOOKUP_BC, index, tag);
    return index;
}

static inline uint32_t read_bc(uint32_t index)
{
    uint32_t value;
    PIM_ASK(PIM_OP_READ_BC, value, index);
    return value;
}

static inline void write_bc(uint32_t index, uint32_t tag, uint32_t value)
{
    __asm__ volatile(PIM_WORD("%[c]", "%[a]", "%[b]")
                     :
                     : [op] "i"(PIM_OP_WRITE_BC), [c] "r"(index), [a] "r"(tag), [b] "r"(value)
                     : "memory");
}

#endif
