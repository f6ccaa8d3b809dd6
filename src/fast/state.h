/* The `fast` design's data. docs/architecture.md follows a request through it.
 *
 *   page   4 KB of the bank, numbered from the bank's start. Page 0 never holds a block.
 *   pool   the free pages, as a bitmap in WRAM.
 *   span   pages taken from the pool together, cut into the equal slots of one kind.
 *   arena  a tasklet's share of the heap: a lock, and a bin for each kind.
 *   bin    a run of neighbouring free slots, and a list of the arena's partly free spans.
 *
 * Each slot is in exactly one of three states: free in its span's bitmap, cached in the run of
 * its span's owner, or live. A span whose slots are all free in the bitmap does not exist; its
 * pages are in the pool.
 *
 * An arena's lock covers its bins and the descriptors of its spans. There is one exception, the
 * malloc hit: the arena's own tasklet advances a run's `next` without it. Locks nest only as
 * arena, then pool. */
#ifndef PIM_FAST_STATE_H
#define PIM_FAST_STATE_H

#include "../core/size_class.h"

#define BANK_PAGES (PIM_HAL_BANK_BYTES >> PIM_PAGE_SHIFT)
#define WORD_BITS 32u

/* Kinds, as stored in a descriptor. The heap's size classes follow KIND_FIRST_CLASS in order. */
enum {
    KIND_NONE,            /* no span starts at this page */
    KIND_LARGE,           /* one block of any number of pages; never cached */
    KIND_TWO_THIRDS,      /* 3 slots in 2 pages */
    KIND_PAGE,            /* 1 slot in 1 page; taken from the pool in batches */
    KIND_PAGE_AND_A_HALF, /* 2 slots in 3 pages */
    KIND_FIRST_CLASS,
    KIND_FIRST_BIN = KIND_TWO_THIRDS,
    KINDS = KIND_FIRST_CLASS + PIM_MAX_SIZE_CLASSES,
    BINS = KINDS - KIND_FIRST_BIN
};

/* Without the two kinds around KIND_PAGE, rounding up to pages would waste up to half of a block
 * of 2 to 6 KB. Every slot starts in the first or second page of its span. */
#define TWO_THIRDS_BYTES 2728u
#define MAX_SLOT_BYTES 6144u
#define MIN_SLOT_BYTES 16u
#define MAX_SLOTS (PIM_PAGE_BYTES / MIN_SLOT_BYTES)

#define POOL_LOCK 0u
#define ARENA_GUARDS 4u /* the hardware locks after POOL_LOCK */
PIM_STATIC_ASSERT(locks, 1 + ARENA_GUARDS <= PIM_HAL_LOCKS);

#define RECIPROCAL_SHIFT 20u

typedef struct {
    uint32_t reciprocal; /* 2^RECIPROCAL_SHIFT / (slot size in grains), rounded up */
    uint16_t slot_area;  /* slots * slot size */
    uint16_t slots;      /* 0 for a kind that this heap does not have */
} kind_t;

typedef struct {
    uint32_t next; /* the run is [next, end), inside one span unless the kind is KIND_PAGE */
    uint32_t end;
    uint16_t slot_bytes;
    uint16_t partial; /* the first listed span's page, or 0 */
} bin_t;

typedef struct {
    uint32_t busy; /* the lock; a DPU has too few atomic bits to give each arena one */
    uint8_t guard; /* the hardware lock under which `busy` is tested and set */
    uint8_t id;
    uint8_t batch_shift; /* the next KIND_PAGE refill asks for 2^batch_shift pages */
    uint32_t pool_calls;
    bin_t bins[BINS];
} arena_t;

/* What the hot paths read comes first, where one base register reaches it. */
typedef struct {
    uint32_t bin_limit;   /* MAX_SLOT_BYTES; 0 without a heap */
    uint32_t start;       /* blocks lie in [start, start + bytes) */
    uint32_t bytes;       /* 0 without a heap */
    uint32_t descriptors; /* where the two tables' entries for page 0 would be */
    uint32_t annexes;
    uint32_t tasklets;
    uint32_t max_batch_shift;
    struct {
        uint32_t lowest; /* no word below this one has a free page */
        uint32_t end;    /* nor has this word or any above it */
        uint32_t used_pages;
        uint32_t peak_pages; /* as of the last time that used_pages fell */
    } pool;
    arena_t *arena_of[PIM_HAL_TASKLETS];
    kind_t kinds[KINDS];
    uint8_t bin_of[MAX_SLOT_BYTES >> PIM_GRAIN_SHIFT];
    PIM_HAL_DMA_ALIGNED uint32_t free_pages[BANK_PAGES / WORD_BITS + 1]; /* pool.end is read */
    arena_t arenas[PIM_HAL_TASKLETS];
} fast_t;

extern PIM_HAL_STATE fast_t pim_fast;

static inline uint32_t first_page(void)
{
    return pim_fast.start >> PIM_PAGE_SHIFT;
}

static inline uint32_t end_page(void)
{
    return (pim_fast.start + pim_fast.bytes) >> PIM_PAGE_SHIFT;
}

static inline bool in_heap(uint32_t address)
{
    return address - pim_fast.start < pim_fast.bytes;
}

static inline uint32_t pages_for(uint32_t bytes)
{
    return (bytes + PIM_PAGE_BYTES - 1) >> PIM_PAGE_SHIFT;
}

static inline uint32_t bin_index_for(uint32_t size)
{
    return pim_fast.bin_of[(size - 1) >> PIM_GRAIN_SHIFT];
}

static inline arena_t *own_arena(void)
{
    return pim_fast.arena_of[pim_hal_tasklet()];
}

static inline bin_t *bin_of_kind(arena_t *arena, uint32_t kind)
{
    return &arena->bins[kind - KIND_FIRST_BIN];
}

static inline void arena_lock(arena_t *arena)
{
    uint32_t guard = arena->guard;
    pim_hal_lock(guard);
    while (pim_hal_load(&arena->busy) != 0) {
        pim_hal_unlock(guard);
        pim_hal_await_zero(&arena->busy);
        pim_hal_lock(guard);
    }
    pim_hal_store(&arena->busy, guard);
    pim_hal_unlock(guard);
}

static inline void arena_unlock(arena_t *arena)
{
    pim_hal_store(&arena->busy, 0);
}

/* Bits are numbered from the least significant. `word` is not 0. */
static inline uint32_t lowest_bit(uint32_t word)
{
    return pim_hal_popcount(~word & (word - 1));
}

/* The lowest stretch of neighbouring set bits, in place. */
static inline uint32_t lowest_stretch(uint32_t word)
{
    return word & ~(word + (word & (0 - word)));
}

/* Inverts bits [first, first + count) of a bitmap; `count` is not 0. */
void pim_fast_flip_bits(uint32_t *words, uint32_t first, uint32_t count);

/* A slot of `kind` from an arena's list. With `own`, for the arena's tasklet when its run is
 * empty: also from the pool, and fills the run. 0 if there is none. */
uint32_t pim_fast_refill(arena_t *arena, bin_t *bin, uint32_t kind, bool own);

/* Writes the descriptor of a span with no free slot. */
void pim_fast_describe(const arena_t *arena, uint32_t kind, uint32_t page, uint32_t pages);

/* Sets up the variables for pim_heap, with no page in the pool and empty arenas. */
void pim_fast_configure(void);

#endif
