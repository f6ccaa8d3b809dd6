/* What the files of the `fast` heap share. Read pim_malloc_inline.h first: it has the words, the
 * arenas, and the calls that need no DMA.
 *
 *   page  4 KB of the bank, numbered from the bank's start. Page 0 never holds a block.
 *   pool  the free pages, as a bitmap in WRAM.
 *
 * Invariants, which check.c tests:
 *
 * - Each page of the heap is in the pool, or in exactly one span.
 * - Each slot is free in its span's bitmap, or in the run of its span's owner, or live.
 * - A span is in its owner's list if and only if MRAM shows that it has a free slot.
 * - No span has only free slots in its bitmap: its pages have gone back to the pool.
 *
 * One more holds at every instant, and is all that pim_recover needs: MRAM shows no live block as
 * free. Slots are stored as taken before the call that took them leaves the arena, and only frees
 * are stored late. A block that pim_realloc is moving counts as freed. */
#ifndef PIM_FAST_STATE_H
#define PIM_FAST_STATE_H

#include "../core/door.h"
#include "../core/size_class.h"

#define WORD_BITS PIM_WORD_BITS
#define ALL_BITS UINT32_MAX
#define PAGE_GRAINS (PIM_PAGE_BYTES / PIM_GRAIN_BYTES)
#define TWO_THIRDS_BYTES 2728u
#define MAX_SLOT_BYTES 6144u

/* These are fixed while a heap is open. */
typedef struct {
    uint32_t descriptors; /* where the two tables' entries for page 0 would be */
    uint32_t annexes;
    uint16_t first_page; /* of those for blocks */
    uint16_t end_page;   /* the first page after the heap */
    uint16_t pages;      /* between the two */
    uint8_t arenas;      /* a small heap has fewer than the program has tasklets */
    uint8_t few_pages;   /* a 256th of the heap */
} layout_t;

extern PIM_HAL_STATE layout_t pim_layout;
extern PIM_HAL_STATE pim_arena_t pim_arenas[PIM_HAL_TASKLETS];
extern PIM_HAL_STATE pim_shape_t pim_shapes[PIM_KINDS];
extern PIM_HAL_STATE uint8_t pim_class_kinds[PIM_MAX_CLASS_BYTES / PIM_GRAIN_BYTES];

/* Sets up the variables for pim_heap: empty arenas, and no page in the pool. */
void pim_fast_configure(void);

typedef struct {
    uint32_t kind;
    uint32_t size; /* 0: it may take only slots that exist already */
} request_t;

/* A block from the arena's run or list, or else from a new span; 0 if there is none. The caller has
 * entered the arena, and this leaves it. */
uint32_t pim_fast_take(pim_arena_t *arena, const request_t *request);

/* Gives an arena's runs back to their spans, which may free pages, and stores its open span. */
void pim_fast_close_runs(pim_arena_t *arena);

PIM_INLINE void enter_as_guest(pim_arena_t *arena)
{
    pim_enter_as_guest(&arena->door);
}

PIM_INLINE void leave(pim_arena_t *arena)
{
    pim_leave(&arena->door);
}

static inline uint32_t page_of(uint32_t address)
{
    return address >> PIM_PAGE_SHIFT;
}

static inline uint32_t address_of(uint32_t page)
{
    return page << PIM_PAGE_SHIFT;
}

/* `bytes` is not 0. */
static inline uint32_t pages_for(uint32_t bytes)
{
    return page_of(bytes - 1) + 1;
}

static inline uint32_t first_page(void)
{
    return pim_layout.first_page;
}

static inline bool is_served(uint32_t address)
{
    return address - address_of(first_page()) < pim_hal_peek(&pim_served.bytes);
}

/* The arena that inherits the spans of arena `id` of an earlier program, which may have had more.
 * A loop, because `%` would link a division. */
PIM_INLINE uint32_t arena_for(uint32_t id)
{
    while (PIM_HAL_RARELY(id >= pim_hal_peek(&pim_layout.arenas))) {
        id -= pim_layout.arenas;
    }
    return id;
}

/* For a heap that is served. It is safe while other tasklets allocate. */
PIM_INLINE void close_all_runs(void)
{
    const pim_tasklet_arenas_t *arenas = pim_arenas_of;
    do {
        pim_fast_close_runs(arenas->own);
    } while ((++arenas)->own != NULL);
}

/* The caller's own arena if it has one; NULL without a heap. */
PIM_INLINE pim_arena_t *home_arena(void)
{
    const pim_tasklet_arenas_t *arenas = &pim_arenas_of[pim_hal_tasklet()];
    return arenas->own != NULL ? arenas->own : arenas->last_freed_in;
}

PIM_INLINE pim_shape_t *shape_of(uint32_t kind)
{
    return &pim_shapes[kind];
}

/* For a size from 1 to PIM_MAX_CLASS_BYTES. */
PIM_INLINE uint32_t class_kind(size_t size)
{
    return pim_class_kinds[(size - 1) / PIM_GRAIN_BYTES];
}

/* The smallest kind that holds `size`. Size 0 counts as a large block. */
PIM_INLINE uint32_t kind_for(size_t size)
{
    if (PIM_HAL_USUALLY(size - 1 < PIM_MAX_CLASS_BYTES)) {
        return class_kind(size);
    }
    if (size - 1 < PIM_PAGE_BYTES) {
        return size > TWO_THIRDS_BYTES ? PIM_KIND_PAGE : PIM_KIND_TWO_THIRDS;
    }
    return size - 1 < MAX_SLOT_BYTES ? PIM_KIND_PAGE_AND_A_HALF : PIM_KIND_LARGE;
}

PIM_INLINE uint32_t last_kind(void)
{
    return class_kind(PIM_MAX_CLASS_BYTES);
}

static inline uint32_t slot_bytes(uint32_t kind)
{
    return shape_of(kind)->grains * PIM_GRAIN_BYTES;
}

/* `slots` is below 256. A DPU multiplies only bytes in one instruction. */
PIM_INLINE uint32_t grains_of(const pim_shape_t *shape, uint32_t slots)
{
    return pim_hal_mul8(slots, shape->grains) + (pim_hal_mul8(slots, shape->grains >> 8u) << 8);
}

/* ---- Words as sets of bits, numbered from the least significant ---- */

static inline bool has_bit(const uint32_t *words, uint32_t bit)
{
    return (pim_hal_peek(&words[bit / WORD_BITS]) >> bit % WORD_BITS & 1) != 0;
}

/* `count` bits from bit `first % WORD_BITS` on: at least one, and all in one word. */
static inline uint32_t bit_range(uint32_t first, uint32_t count)
{
    return ALL_BITS >> (0 - count) % WORD_BITS << first % WORD_BITS;
}

/* How many bits are set in a row, from bit 0 on. */
static inline uint32_t trailing_ones(uint32_t word)
{
    return pim_hal_popcount(word & ~(word + 1));
}

static inline uint32_t lowest_bit(uint32_t word)
{
    return trailing_ones(~word);
}

#endif
