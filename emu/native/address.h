/* The bank's place in host memory. hal_calls.h declares the calls between pointers and offsets. */
#ifndef PIM_NATIVE_ADDRESS_H
#define PIM_NATIVE_ADDRESS_H

#include "device/dma.h"
#include "engine.h"

static inline uint32_t pim_native_whole_words(uint32_t bytes)
{
    return (bytes + PIM_DMA_WORD_BYTES - 1) & ~(PIM_DMA_WORD_BYTES - 1);
}

bool pim_native_open_mram(pim_emu_t *dpu);

/* Also after pim_native_open_mram has failed, or was never called. */
void pim_native_close_mram(pim_emu_t *dpu);

#endif
