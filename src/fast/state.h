/* The `fast` design's data. docs/architecture.md follows a request through it.
 *
 *   page   4 KB of the bank, numbered from the bank's start. Page 0 never holds a block.
 *   pool   the free pages, as a bitmap in WRAM.
 *   span   pages taken from the pool together, cut into the equal slots of one kind.
 *   arena  a tasklet's share of the heap: a lock, and for each kind a run and a list.
 *   run    neighbouring free slots, which malloc takes in order.
 *   list   the arena's partly free spans.
 *
 * Each slot is in exactly one of three states: free in its span's bitmap, cached in the run of
 * its span's owner, or live. A span whose slots are all free in the bitmap does not exist; its
 * pages are in the pool.
 *
 * An arena's lock covers its runs, its lists and the descriptors of its spans. There is one
 * exception, the malloc hit: the arena's own tasklet advances a run's `next` without it. Locks nest
 * only as guard, arena, pool. */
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
    KINDS = KIND_FIRST_CLASS + PIM_MAX_SIZE_CLASSES
};

/* Without the two kinds around KIND_PAGE, rounding up to pages would waste up to half of a block
 * of 2 to 6 KB. Every slot starts in the first or second page of its span. */
#define TWO_THIRDS_BYTES 2728u
#define MAX_SLOT_BYTES 6144u
#define MIN_SLOT_BYTES 16u
#define MAX_SLOTS (PIM_PAGE_BYTES / MIN_SLOT_BYTES)

#define ARENA_GUARDS 2u /* the hardware locks under which `busy` is tested and set */
#define POOL_LOCK ARENA_GUARDS
PIM_STATIC_ASSERT(locks, POOL_LOCK < PIM_HAL_LOCKS);

/* All zero for a kind that this heap lacks. KIND_LARGE has one nominal slot, and no pages. */
typedef struct {
    uint16_t slot_bytes;
    uint16_t slot_area; /* slots * slot_bytes */
    uint8_t last_slot;
    uint8_t pages;
    uint8_t shift;   /* slot_bytes is an odd number times 2^shift */
    uint8_t inverse; /* of that odd number, modulo 256 */
} kind_t;

/* [next, end), inside one span unless the kind is KIND_PAGE. */
typedef struct {
    uint32_t next;
    uint32_t end;
} run_t;

typedef struct {
    uint32_t busy;  /* the lock; a DPU has too few atomic bits to give each arena one */
    uint32_t reach; /* the next KIND_PAGE refill asks for so many pages after the first */
    run_t runs[KINDS - KIND_LARGE];
    uint16_t lists[KINDS - KIND_LARGE]; /* the first span's page, or 0 */
    uint32_t pool_calls;
    uint32_t unused;
} arena_t;

PIM_STATIC_ASSERT(arenas_need_no_multiply, sizeof(arena_t) == 256);

/* What the hot paths read comes first, where one base register reaches it. */
typedef struct {
    uint32_t slot_limit;  /* MAX_SLOT_BYTES; 0 without a heap */
    uint32_t start;       /* blocks lie in [start, start + bytes) */
    uint32_t bytes;       /* 0 without a heap */
    uint32_t descriptors; /* where the two tables' entries for page 0 would be */
    uint32_t annexes;
    uint32_t tasklets;
    uint32_t max_reach;
    struct {
        uint32_t *lowest; /* no word of free_pages below this one has a free page */
        uint32_t *last;   /* nor has any above this one */
        uint32_t used_pages;
        uint32_t peak_pages; /* as of the last time that used_pages fell */
    } pool;
    kind_t kinds[KINDS];
    uint8_t kind_of[MAX_SLOT_BYTES >> PIM_GRAIN_SHIFT];
    arena_t arenas[PIM_HAL_TASKLETS];
    PIM_HAL_DMA_ALIGNED uint32_t free_pages[BANK_PAGES / WORD_BITS];
} fast_t;

extern PIM_HAL_STATE fast_t pim_fast;

/* All access goes through this, so that a function builds the address once. */
static inline fast_t *fast(void)
{
    return pim_hal_keep(&pim_fast);
}

static inline uint32_t first_page(void)
{
    return fast()->start >> PIM_PAGE_SHIFT;
}

static inline uint32_t end_page(void)
{
    return (fast()->start + fast()->bytes) >> PIM_PAGE_SHIFT;
}

static inline bool in_heap(uint32_t address)
{
    return address - fast()->start < fast()->bytes;
}

/* `bytes` is not 0. */
static inline uint32_t pages_for(uint32_t bytes)
{
    return ((bytes - 1) >> PIM_PAGE_SHIFT) + 1;
}

static inline uint32_t kind_for(uint32_t size)
{
    return fast()->kind_of[(size - 1) >> PIM_GRAIN_SHIFT];
}

static inline run_t *run_of(arena_t *arena, uint32_t kind)
{
    return &arena->runs[kind - KIND_LARGE];
}

static inline uint16_t *list_of(arena_t *arena, uint32_t kind)
{
    return &arena->lists[kind - KIND_LARGE];
}

static inline arena_t *arena_lock(uint32_t id)
{
    arena_t *arena = pim_hal_keep(&fast()->arenas[id]);
    uint32_t guard = id % ARENA_GUARDS;
    pim_hal_lock(guard);
    pim_hal_await_zero(&arena->busy); /* its holder needs no guard to let go */
    pim_hal_store(&arena->busy, 1);
    pim_hal_unlock(guard);
    return arena;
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

/* A block of `kind` from the list of arena `id`, or 0. With the request's `size`, for the
 * arena's own tasklet when its run is empty, it also tries the pool and fills the run. Others
 * give a size of 0. */
uint32_t pim_fast_refill(uint32_t id, uint32_t kind, uint32_t size);

/* Gives back the runs of an arena whose tasklet is the caller, or is outside the allocator. */
void pim_fast_drain(uint32_t id);

/* Sets up the variables for pim_heap, with no page in the pool and empty arenas. */
void pim_fast_configure(void);

#endif
