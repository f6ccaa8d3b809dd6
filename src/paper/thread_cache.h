/* The thread cache of `sw`, `sw-lru` and `hwsw`: for each tasklet and size class, a list of pages
 * from the tree, with a bit for each sub-block (slot).
 *
 * A page's record is in MRAM. One 32-slot word of one page of each list is moved to WRAM, and a hit
 * takes a bit from there with no lock and no DMA. All else that touches a tasklet's lists and
 * records enters its cache through its door, and may then lock the tree. A record appears and
 * disappears under both, so that with the tree locked a used page is seen either as a cache's or as
 * one block. */
#ifndef PIM_PAPER_THREAD_CACHE_H
#define PIM_PAPER_THREAD_CACHE_H

#include "../core/door.h"
#include "buddy.h"

#define WORD_BITS 32u
#define MIN_SLOT_BYTES 16u
#define MAX_SLOTS (PIM_PAGE_BYTES / MIN_SLOT_BYTES)

/* The stored format. Pages are numbered from the bank's start, and 0 ends a list. */
typedef struct {
    PIM_HAL_DMA_ALIGNED uint8_t class_number; /* from 1; 0: no cache has this page, and all is 0 */
    uint8_t owner;
    uint16_t free_slots; /* the page is listed while this is not 0 */
    uint16_t next;
    uint16_t previous; /* unless it is the first */
} record_head_t;

typedef struct {
    record_head_t head;
    uint32_t bits[MAX_SLOTS / WORD_BITS]; /* 1: free */
} record_t;

PIM_STATIC_ASSERT(record_size, sizeof(record_t) == 40);

typedef struct {
    uint32_t bits;        /* the cached slots; only the owner changes it */
    uint32_t first;       /* the address of the slot of bit 0 */
    uint16_t head;        /* the first listed page */
    uint16_t slot_grains; /* the class's size in grains, less 1: kept here for a hit */
} list_t;

typedef struct {
    uint32_t classes;
    uint32_t tasklets;
    uint32_t records; /* where the record of page 0 would be */
    uint16_t slot_bytes[PIM_MAX_SIZE_CLASSES];
    uint16_t slots[PIM_MAX_SIZE_CLASSES];
    uint8_t class_of[PIM_MAX_CLASS_BYTES >> PIM_GRAIN_SHIFT];
    list_t *lists_of[PIM_HAL_TASKLETS]; /* each row of `lists`, which saves a hit a multiply */
    list_t lists[PIM_HAL_TASKLETS][PIM_MAX_SIZE_CLASSES];
} thread_cache_t;

extern PIM_HAL_STATE thread_cache_t pim_cache;

static inline uint32_t record_address(uint32_t page)
{
    return pim_cache.records + (page << 5) + (page << 3); /* * 40, without a multiply call */
}

static inline void read_record(uint32_t page, record_t *record)
{
    pim_hal_read(record_address(page), record, sizeof *record);
}

static inline void write_record(uint32_t page, const record_t *record)
{
    pim_hal_write(record, record_address(page), sizeof *record);
}

static inline list_t *list_of(const record_t *record)
{
    return &pim_cache.lists_of[record->head.owner][record->head.class_number - 1];
}

/* `slot` is below 256. */
static inline uint32_t slot_offset(uint32_t class_index, uint32_t slot)
{
    uint32_t grains = pim_cache.slot_bytes[class_index] >> PIM_GRAIN_SHIFT;
    return (pim_hal_mul8(slot, grains - 1) + slot) << PIM_GRAIN_SHIFT;
}

/* The bits of one word of a page's bitmap that are in its owner's WRAM. */
static inline uint32_t cached_bits(uint32_t page, const record_t *record, uint32_t word)
{
    const list_t *list = list_of(record);
    uint32_t offset = slot_offset(record->head.class_number - 1u, word * WORD_BITS);
    return list->first == (page << PIM_PAGE_SHIFT) + offset ? pim_hal_load(&list->bits) : 0;
}

static inline bool slot_is_live(uint32_t page, const record_t *record, uint32_t slot)
{
    uint32_t word = slot / WORD_BITS;
    return ((record->bits[word] | cached_bits(page, record, word)) >> (slot % WORD_BITS) & 1) == 0;
}

/* The bits that one word of a bitmap has slots for. */
static inline uint32_t slots_in_word(uint32_t slots, uint32_t word)
{
    uint32_t count = slots - pim_min(slots, word * WORD_BITS);
    return count < WORD_BITS ? (1u << count) - 1 : ~0u;
}

/* Puts a page at the front of its list. The caller writes the record. */
void pim_cache_list(uint32_t page, record_t *record);

/* Fills the empty WRAM word of a tasklet's list, from the list or the tree. False if it cannot.
 * The caller has entered that cache, or is making the heap. */
bool pim_cache_refill(uint32_t owner, uint32_t class_index);

#endif
