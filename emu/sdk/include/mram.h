/* DMA. Both addresses are 8-aligned, and the size is a multiple of 8 from 8 to 2,048. */
#ifndef PIM_SDK_MRAM_H
#define PIM_SDK_MRAM_H

#include <pim_engine.h>

#define DPU_MRAM_HEAP_POINTER pim_engine_mram_heap()

static inline void mram_read(const __mram_ptr void *from, void *to, unsigned int bytes)
{
    pim_engine_read(from, to, bytes);
}

static inline void mram_write(const void *from, __mram_ptr void *to, unsigned int bytes)
{
    pim_engine_write(from, to, bytes);
}

#endif
