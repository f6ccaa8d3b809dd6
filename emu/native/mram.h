/* The bank and DMA, beyond what pim_emu.h and hal_calls.h offer. */
#ifndef PIM_NATIVE_MRAM_H
#define PIM_NATIVE_MRAM_H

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
