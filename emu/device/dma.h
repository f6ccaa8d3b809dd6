/* The rules of a DMA. Hardware does not report most breaches of them, but the engines do. */
#ifndef PIM_DEVICE_DMA_H
#define PIM_DEVICE_DMA_H

#include "bank.h"

#include <stddef.h>

#define PIM_DMA_WORD_BYTES 8u
#define PIM_DMA_MAX_BYTES 2048u

/* The rule that a transfer breaks, or NULL. Whether it lies in WRAM is for the engine to judge. */
static inline const char *pim_dma_broken_rule(uint32_t mram, uintptr_t wram, uint32_t bytes)
{
    if (bytes == 0 || bytes > PIM_DMA_MAX_BYTES || bytes % PIM_DMA_WORD_BYTES != 0) {
        return "the size must be a multiple of 8 from 8 to 2048";
    }
    if (mram > PIM_BANK_BYTES - bytes) {
        return "the range must lie inside the 64 MiB of MRAM";
    }
    if (mram % PIM_DMA_WORD_BYTES != 0) {
        return "the MRAM address must be 8-aligned";
    }
    return wram % PIM_DMA_WORD_BYTES != 0 ? "the WRAM address must be 8-aligned" : NULL;
}

#endif
