/* `hwsw`: the nodes behind the paper's buddy cache.
 *
 * Changed entries are written back when they are replaced. The cache has no dirty bit and its tags
 * cannot be read, so WRAM holds the address of each changed entry. An entry is half of the smallest
 * DMA, so writing it back reads the other half first. */
#include "walk.h"

#if !PIM_HAL_HAS_BUDDY_CACHE
#error "hwsw needs the paper's buddy cache, which no stock DPU has: choose another design"
#endif

/* In a larger cache, the entries after these are written through. */
#define TRACKED_ENTRIES 64u

const uint32_t pim_design_id = PIM_DESIGN_HWSW;

static PIM_HAL_STATE uint32_t dirty_address[TRACKED_ENTRIES]; /* 0: clean */
static PIM_HAL_STATE uint32_t loaded_entry;

static inline void write_word(uint32_t address, uint32_t word)
{
    PIM_HAL_DMA_ALIGNED uint32_t pair[2];
    pim_hal_read(address & ~(PIM_GRAIN_BYTES - 1), pair, sizeof pair);
    pair[address / sizeof(uint32_t) % 2] = word;
    pim_hal_write(pair, address & ~(PIM_GRAIN_BYTES - 1), sizeof pair);
}

static inline void clean(uint32_t entry)
{
    if (entry < TRACKED_ENTRIES && dirty_address[entry] != 0) {
        write_word(dirty_address[entry], pim_hal_read_bc(entry));
        dirty_address[entry] = 0;
    }
}

PIM_HAL_SMALL void pim_nodes_flush(void)
{
    for (uint32_t entry = 0; entry < TRACKED_ENTRIES; entry++) {
        clean(entry);
    }
}

PIM_HAL_SMALL void pim_nodes_drop(void)
{
    pim_hal_init_bc();
    for (uint32_t entry = 0; entry < TRACKED_ENTRIES; entry++) {
        dirty_address[entry] = 0;
    }
}

static inline uint32_t fill(uint32_t entry, uint32_t address)
{
    PIM_HAL_DMA_ALIGNED uint32_t pair[2];
    clean(entry);
    pim_hal_read(address & ~(PIM_GRAIN_BYTES - 1), pair, sizeof pair);
    uint32_t word = pair[address / sizeof(uint32_t) % 2];
    pim_hal_write_bc(entry, address, word);
    loaded_entry = entry;
    return word;
}

static inline uint32_t load_nodes(uint32_t address)
{
    int32_t found = pim_hal_lookup_bc(address);
    if (PIM_HAL_RARELY(found < 0)) {
        return fill(~(uint32_t)found, address);
    }
    loaded_entry = (uint32_t)found;
    return pim_hal_read_bc(loaded_entry);
}

static inline void store_nodes(uint32_t address, uint32_t word)
{
    pim_hal_write_bc(loaded_entry, address, word);
    if (loaded_entry < TRACKED_ENTRIES) {
        dirty_address[loaded_entry] = address;
    } else {
        write_word(address, word);
    }
}
