/* The bank's place in host memory. hal_calls.h declares the calls between pointers and offsets. */
#ifndef PIM_NATIVE_ADDRESS_H
#define PIM_NATIVE_ADDRESS_H

#include "device/dma.h"
#include "engine.h"

static inline uint32_t pim_native_whole_words(uint32_t bytes)
{
    return (bytes + PIM_DMA_WORD_BYTES - 1) & ~(PIM_DMA_WORD_BYTES - 1);
}

/* A place is an offset that can also name the `__mram` variables, as if they followed the bank.
 * Slabs and the records of blocks use places. For a pointer that is not into MRAM, the place is at
 * least PIM_NATIVE_PLACES. */
#define PIM_NATIVE_PLACES (2 * PIM_EMU_MRAM_BYTES)
uint32_t pim_native_place(const void *pointer);
uint8_t *pim_native_memory_at(const pim_emu_t *dpu, uint32_t place);

static inline bool pim_native_is_variable(uint32_t place)
{
    return place >= PIM_EMU_MRAM_BYTES &&
           place - PIM_EMU_MRAM_BYTES < pim_native_runtime.variable_bytes;
}

/* Faults if blocks are being checked, and a user's DMA may not touch these bytes. In mram.c. */
void pim_native_check_blocks(const char *access, uint32_t place, uint32_t bytes);

/* Adds a transfer to the calling tasklet's counters. In mram.c. */
void pim_native_count_dma(bool writing, uint32_t bytes);

bool pim_native_open_mram(pim_emu_t *dpu);

/* This is safe even if pim_native_open_mram has failed, or was never called. */
void pim_native_close_mram(pim_emu_t *dpu);

#endif
