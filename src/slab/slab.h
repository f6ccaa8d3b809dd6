/* What the files of src/slab share. pim_slab_inline.h has the vocabulary. */
#ifndef PIM_SLAB_SLAB_H
#define PIM_SLAB_SLAB_H

#include "../hal.h"

#include <pim_slab.h>

/* A port of the HAL need not define these two. On the native engine, `__mram` variables have
 * offsets of their own above the bank's, and PIM_HAL_MRAM_END tells where the memory around an
 * offset ends. */
#ifndef PIM_HAL_ROLLED
#define PIM_HAL_ROLLED
#endif
#ifndef PIM_HAL_MRAM_END
#define PIM_HAL_MRAM_END(offset) PIM_HAL_BANK_BYTES
#endif

#define PIM_SLAB_MAGIC 0x42414c53u /* "SLAB" */
#define PIM_SLAB_VERSION 1u
#define PIM_SLAB_DMA_BYTES 8u

typedef char
    pim_slab_header_is_as_stated[sizeof(pim_slab_header_t) == PIM_SLAB_HEADER_BYTES ? 1 : -1];
typedef char pim_slab_lists_have_locks[PIM_SLAB_LISTS <= PIM_HAL_LOCKS ? 1 : -1];

/* A link is a carrier's address, with the number of nodes in its batch in the bits above. */
#define PIM_SLAB_LINK_UNIT (2 * PIM_HAL_BANK_BYTES)

static inline uint32_t pim_slab_link(uint32_t carrier, uint32_t batch_bytes)
{
    return carrier + batch_bytes * (PIM_SLAB_LINK_UNIT / PIM_SLAB_SLOT_BYTES);
}

static inline uint32_t pim_slab_link_carrier(uint32_t link)
{
    return link % PIM_SLAB_LINK_UNIT;
}

static inline uint32_t pim_slab_link_bytes(uint32_t link)
{
    return link / PIM_SLAB_LINK_UNIT * PIM_SLAB_SLOT_BYTES;
}

static inline uint32_t pim_slab_round_up(uint32_t bytes)
{
    return (bytes + PIM_SLAB_DMA_BYTES - 1) & ~(PIM_SLAB_DMA_BYTES - 1);
}

static inline uint32_t *pim_slab_above(uint32_t *slot, uint32_t bytes)
{
    return (uint32_t *)(void *)((char *)slot + bytes);
}

static inline uint32_t *pim_slab_below(uint32_t *slot, uint32_t bytes)
{
    return (uint32_t *)(void *)((char *)slot - bytes);
}

/* The first slot of the cache that this one is in. */
static inline uint32_t *pim_slab_bottom(pim_slab_t *slab, const uint32_t *slot)
{
    return (uint32_t *)((uintptr_t)slot & ~(uintptr_t)(slab->cache_bytes - 1));
}

/* Tasklets share the lists in turn. A list's number is also its lock's, in every slab. */
static inline uint32_t pim_slab_own_list(uint32_t tasklet)
{
    return tasklet % PIM_SLAB_LISTS;
}

/* Puts a batch first on a locked list. Its slots, which no cache counts any more, hold the other
 * nodes, and the last of them becomes the link. `dma_bytes` is `bytes`, rounded up. */
static inline void pim_slab_push_batch(pim_slab_header_t *header, uint32_t list, uint32_t carrier,
                                       uint32_t *slots, uint32_t bytes, uint32_t dma_bytes)
{
    pim_slab_above(slots, bytes)[-1] = header->lists[list];
    pim_hal_write(slots, carrier, dma_bytes);
    header->lists[list] = pim_slab_link(carrier, bytes);
}

/* The checksum of a header that is stored at `base`. Each step can be undone, so a change to the
 * base or to any one word always changes the sum. */
static inline uint32_t pim_slab_checksum(const pim_slab_header_t *header, uint32_t base)
{
    const uint32_t *word = (const uint32_t *)header;
    uint32_t sum = base;
    PIM_HAL_ROLLED
    do {
        sum = (sum << 5 | sum >> 27) + *word;
    } while (++word != &header->checksum);
    return sum;
}

/* Takes a slab out of use by zeroing its header, so that it has no nodes. Its caches must be empty.
 */
static inline void pim_slab_close(pim_slab_header_t *header)
{
    uint32_t *word = (uint32_t *)header;
    PIM_HAL_ROLLED
    do {
        pim_slab_set(word, 0);
    } while (++word != &header->checksum);
}

#endif
