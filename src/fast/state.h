/* The `fast` design's data. docs/architecture.md has a picture, and follows a request through it.
 *
 *   grain  8 bytes. Every block starts on one.
 *   page   4 KB of the bank, numbered from the bank's start. Page 0 never holds a block.
 *   pool   the free pages, as a bitmap in WRAM; pool.h.
 *   span   pages taken from the pool together, and cut into the equal slots of one kind.
 *   arena  a tasklet's share of the heap. It owns the spans that it made.
 *   run    neighbouring free slots of an arena, which its tasklet's malloc takes in order.
 *   list   an arena's partly free spans of one kind.
 *
 * Invariants, which check.c tests:
 *
 * - Each page of the heap is in the pool, or in exactly one span.
 * - Each slot is free in its span's bitmap, or in the run of its span's owner, or live.
 * - A span is in its owner's list if and only if its bitmap has a free slot.
 * - No span has only free slots in its bitmap: its pages have gone back to the pool.
 *
 * One more holds at every instant, and is all that pim_recover needs: MRAM shows no live block as
 * free. Whatever takes a slot or a page writes that to MRAM before it hands the block out. A block
 * that pim_realloc is moving counts as freed.
 *
 * An arena's latch covers the arena, the descriptors of its spans, and the pool calls that are made
 * for it. The one exception is a malloc from a run; run.h explains that. A tasklet holds one latch
 * at a time. */
#ifndef PIM_FAST_STATE_H
#define PIM_FAST_STATE_H

#include "../core/latch.h"
#include "../core/size_class.h"
#include "bits.h"

#define BANK_PAGES (PIM_HAL_BANK_BYTES >> PIM_PAGE_SHIFT)
#define PAGE_GRAINS (PIM_PAGE_BYTES / PIM_GRAIN_BYTES)

/* ---- Kinds of span ---- */

/* Above the last of a custom list's classes, the powers of two fill the gap. The longest list ends
 * at 160 or more, which leaves four of them. */
#define MAX_CLASSES (PIM_MAX_SIZE_CLASSES + 4)

/* As stored in a descriptor. The heap's size classes follow KIND_FIRST_CLASS in order. */
enum {
    KIND_NONE,            /* no span starts at this page */
    KIND_LARGE,           /* one block of any number of pages; never in a run */
    KIND_TWO_THIRDS,      /* 3 slots in 2 pages */
    KIND_PAGE,            /* 1 slot in 1 page; taken from the pool in batches */
    KIND_PAGE_AND_A_HALF, /* 2 slots in 3 pages */
    KIND_FIRST_CLASS,
    KINDS = KIND_FIRST_CLASS + MAX_CLASSES
};

/* Without the two kinds around KIND_PAGE, rounding up to pages would waste up to half of a block
 * of 2 to 6 KB. Every slot starts in the first or second page of its span. */
#define TWO_THIRDS_BYTES 2728u
#define MAX_SLOT_BYTES 6144u
#define MIN_SLOT_BYTES 16u
#define MAX_SLOTS (PIM_PAGE_BYTES / MIN_SLOT_BYTES)

/* All zero for KIND_LARGE, and for a kind that this heap lacks. */
typedef struct {
    uint16_t slot_grains;
    uint16_t all_grains; /* of all its slots together */
    uint8_t last_slot;
    uint8_t pages;
    uint8_t shift;   /* a slot's size in bytes is an odd number times 2^shift */
    uint8_t inverse; /* of that odd number, modulo 256 */
} shape_t;

/* ---- A span, as stored in MRAM; span.h says where ---- */

typedef struct {
    PIM_HAL_DMA_ALIGNED uint8_t kind;
    uint8_t owner;
    uint16_t pages;
    uint16_t free_slots; /* set bits in the bitmap */
    uint16_t next;       /* while listed: the next span's page, or 0 */
} span_head_t;

typedef struct {
    span_head_t head;
    uint32_t bits[MAX_SLOTS / WORD_BITS]; /* 1: free */
} span_t;

/* ---- Arenas ---- */

/* An arena's run and list for one kind. */
typedef struct {
    uint16_t page; /* the run is the grains [next, end), counted from this page */
    uint16_t next;
    uint16_t end;
    uint16_t list; /* the first listed span's page, or 0 */
} bin_t;

/* Side by side, so that a call finds both from one address. */
typedef struct {
    bin_t bins[PIM_HAL_TASKLETS];
    shape_t shape;
} kind_t;

typedef struct {
    /* The open span is the one of the arena's that was used last. Frees change only this copy, so a
     * row of them in one span costs no DMA. */
    span_t open;
    kind_t *open_kind;
    uint16_t open_page; /* 0: none */
    bool open_changed;  /* MRAM lacks some of its frees */
    uint8_t id;
    pim_latch_t latch;
    uint8_t guard;
    uint8_t batch_reach;  /* the next KIND_PAGE refill asks for so many pages after the first */
    uint16_t home_word;   /* of the pool's bitmap: where the arena looks for pages first */
    uint16_t recent_word; /* the one that it changed last, whose hint may be out of date */
    bool reclaiming;      /* its tasklet is taking runs back, or looking everywhere; not latched */
    bool annex_open;      /* `open` has the annex's part of the bitmap too */
    uint32_t pool_calls;
} arena_t;

PIM_STATIC_ASSERT(arenas_need_no_multiply, sizeof(arena_t) == 64 || sizeof(void *) > 4);

/* ---- The pool; pool.h explains ---- */

#define POOL_WORDS (BANK_PAGES / WORD_BITS)
#define ZERO_WORDS 6u
#define POOL_STRIPES PIM_HAL_LOCKS

typedef struct {
    uint32_t free_by_stripe[POOL_STRIPES];
    uint16_t left_pages;   /* free after the latest take */
    uint16_t fewest_pages; /* the least that left_pages has been */
    union {
        uint8_t each[POOL_WORDS + 1];
        uint32_t by_four[POOL_WORDS / 4 + 1];
    } hints;
    /* 1: free. The words after the bank stay 0, which ends every row, and are a source for DMA. */
    PIM_HAL_DMA_ALIGNED uint32_t words[POOL_WORDS + ZERO_WORDS];
} pool_t;

/* ---- All of it ---- */

typedef struct {
    /* These two are 0 without a usable heap, which turns every call away at its first test. */
    uint32_t table_limit; /* the largest size in `kind_of` */
    uint32_t usable_bytes;

    uint32_t start; /* blocks lie in `pages` pages from this address */
    uint32_t pages;
    uint32_t descriptors; /* where the two tables' entries for page 0 would be */
    uint32_t annexes;
    uint8_t refusal; /* the status for a pointer outside the usable bytes; 0: no heap */
    uint8_t tasklets;
    uint8_t max_batch_reach;
    uint8_t scarce_pages; /* with fewer in the pool, tasklets share spans before they make more */
    uint8_t kind_of[PAGE_GRAINS];
    arena_t arenas[PIM_HAL_TASKLETS];
    kind_t kinds[KINDS - KIND_LARGE];
} fast_t;

extern PIM_HAL_STATE fast_t pim_fast;
extern PIM_HAL_STATE pool_t pim_fast_pool;

static inline fast_t *fast(void)
{
    return &pim_fast;
}

static inline pool_t *pool(void)
{
    return &pim_fast_pool;
}

static inline uint32_t first_page(void)
{
    return fast()->start >> PIM_PAGE_SHIFT;
}

static inline uint32_t end_page(void)
{
    return first_page() + fast()->pages;
}

static inline bool in_usable_heap(uint32_t address)
{
    return address - fast()->start < pim_hal_peek(&fast()->usable_bytes);
}

static inline uint32_t address_of(uint32_t page, uint32_t grain)
{
    return (page * PAGE_GRAINS + grain) << PIM_GRAIN_SHIFT;
}

/* `bytes` is not 0. */
static inline uint32_t pages_for(uint32_t bytes)
{
    return ((bytes - 1) >> PIM_PAGE_SHIFT) + 1;
}

static inline uint32_t kind_up_to_a_page(uint32_t size)
{
    return fast()->kind_of[(size - 1) >> PIM_GRAIN_SHIFT];
}

static inline uint32_t kind_above_a_page(uint32_t size)
{
    return size <= MAX_SLOT_BYTES ? KIND_PAGE_AND_A_HALF : KIND_LARGE;
}

/* The smallest kind that holds `size`, which is not 0. */
static inline uint32_t kind_for(uint32_t size)
{
    return size <= PIM_PAGE_BYTES ? kind_up_to_a_page(size) : kind_above_a_page(size);
}

static inline kind_t *kind_data(uint32_t kind)
{
    uint32_t index = kind - KIND_LARGE;
    PIM_HAL_ASSERT(index < KINDS - KIND_LARGE);
    return pim_hal_keep(&fast()->kinds[index]);
}

static inline const shape_t *shape_of(uint32_t kind)
{
    return &kind_data(kind)->shape;
}

static inline uint32_t slot_bytes(uint32_t kind)
{
    return (uint32_t)shape_of(kind)->slot_grains << PIM_GRAIN_SHIFT;
}

static inline bin_t *bin_of(const arena_t *arena, uint32_t kind)
{
    return pim_hal_keep(&kind_data(kind)->bins[arena->id]);
}

static inline arena_t *arena_of(uint32_t id)
{
    return pim_hal_keep(&fast()->arenas[id]);
}

static inline arena_t *own_arena(void)
{
    return arena_of(pim_hal_tasklet());
}

/* Sets up the variables for pim_heap: empty arenas, no page in the pool, and no call accepted. */
void pim_fast_configure(void);

typedef struct {
    uint32_t size;  /* matters only to KIND_LARGE */
    uint32_t taker; /* the caller, or a tasklet that is outside the allocator */
} request_t;

/* A slot from the arena's spans, or 0. If the arena is the taker's own, this makes a span when it
 * has to, and fills the run. */
uint32_t pim_fast_refill(arena_t *arena, uint32_t kind, const request_t *request);

/* A block from anywhere, or 0: for a request that the caller's own arena has not served. */
uint32_t pim_fast_search(const request_t *request);

/* Puts the slots of a run back into their spans, whatever the arena's tasklet is doing. The caller
 * has set `reclaiming` in its own arena. */
void pim_fast_drain(arena_t *arena, uint32_t kind);

#endif
