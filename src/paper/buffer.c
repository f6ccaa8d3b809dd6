/* The nodes behind one window in WRAM, which is replaced whole on a miss. */
#include "walk.h"

#ifndef PIM_BUFFER_BYTES
#define PIM_BUFFER_BYTES 64u
#endif

PIM_STATIC_ASSERT(buffer_is_one_dma, PIM_BUFFER_BYTES >= PIM_GRAIN_BYTES &&
                                         PIM_BUFFER_BYTES <= PIM_HAL_DMA_MAX_BYTES &&
                                         (PIM_BUFFER_BYTES & (PIM_BUFFER_BYTES - 1)) == 0);

static PIM_HAL_STATE struct {
    PIM_HAL_DMA_ALIGNED uint32_t words[PIM_BUFFER_BYTES / sizeof(uint32_t)];
    uint32_t address;
    uint32_t bytes; /* 0: empty */
    bool dirty;
} window;

void pim_nodes_flush(void)
{
    if (window.dirty) {
        pim_hal_write(window.words, window.address, window.bytes);
        window.dirty = false;
    }
}

void pim_nodes_drop(void)
{
    window.bytes = 0;
    window.dirty = false;
}

static inline void move_window(uint32_t address)
{
    pim_nodes_flush();
    window.address = address - (address - pim_buddy.nodes) % PIM_BUFFER_BYTES;
    window.bytes = pim_min(pim_buddy.nodes_end - window.address, PIM_BUFFER_BYTES);
    pim_hal_read(window.address, window.words, window.bytes);
}

static inline uint32_t load_nodes(uint32_t address)
{
    bool missed = address - window.address >= window.bytes;
    COUNT_LOAD(missed);
    if (missed) {
        move_window(address);
    }
    return window.words[(address - window.address) / sizeof(uint32_t)];
}

static inline void store_nodes(uint32_t address, uint32_t word)
{
    window.words[(address - window.address) / sizeof(uint32_t)] = word;
    window.dirty = true;
}
