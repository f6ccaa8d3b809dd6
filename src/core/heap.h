/* What every design shares: the heap's header, and the calls that a design supplies.
 *
 *   base                                                                    base + size
 *   | header | the design's metadata | padding | blocks                               |
 *
 * Addresses are bank offsets. 0 means "no block", which is safe because the header comes first. */
#ifndef PIM_CORE_HEAP_H
#define PIM_CORE_HEAP_H

#include "../hal.h"

#include <pim_malloc_inline.h>
#include <stdbool.h>

#define PIM_STATIC_ASSERT(name, condition) typedef char pim_assert_##name[(condition) ? 1 : -1]

#define PIM_PAGE_SHIFT 12u
#define PIM_HEAP_MAGIC 0x484d4950u /* "PIMH" */
#define PIM_HEADER_CLASSES 24u     /* room in the format; fewer are accepted */

/* Version 2 only adds the suspended state. Any other heap is stored as version 1, which every
 * release can open. */
#define PIM_HEAP_VERSION 1u
#define PIM_SUSPENDED_VERSION 2u

enum {
    PIM_DESIGN_FAST = 1,
    PIM_DESIGN_STRAWMAN,
    PIM_DESIGN_SW,
    PIM_DESIGN_SW_LRU,
    PIM_DESIGN_HWSW
};
enum { PIM_HEAP_ATTACHED = 1, PIM_HEAP_DETACHED, PIM_HEAP_SUSPENDED };

/* The PIM_HAL_OWN_LOCKS. */
enum {
    PIM_LOCK_OPENING = PIM_HAL_LOCKS, /* held while a heap is made or opened */
    PIM_LOCK_BACK_END,                /* the paper's tree, or a big request to the pool of `fast` */
    PIM_LOCK_PAGE_COUNT               /* the pool's count of free pages */
};

/* What a design notes about the state that it parks. All 0 unless the heap is suspended. */
typedef struct {
    uint32_t checksum;
    uint32_t first_list;
    uint32_t free_pages;
    uint32_t zero;
} pim_parked_t;

/* Stored at the heap's base as it is here; docs/internals.md gives the format. */
typedef struct {
    PIM_HAL_DMA_ALIGNED uint32_t magic;
    uint32_t version;
    uint32_t design;
    uint32_t state;
    uint32_t base;           /* of this header: the configured base rounded up to 8 */
    uint32_t size;           /* from `base` to the configured end */
    uint32_t metadata_bytes; /* from `base`, this header included; a multiple of 8 */
    uint32_t prefill;        /* a pim_prefill_t */
    uint32_t root;
    uint32_t checksum;                         /* see persist.c; 0 while attached */
    uint16_t size_classes[PIM_HEADER_CLASSES]; /* padded with 0 */
    pim_parked_t parked;
} pim_header_t;

PIM_STATIC_ASSERT(header_size, sizeof(pim_header_t) == 104);

/* The heap in use; its magic is 0 when there is none. */
extern PIM_HAL_STATE pim_header_t pim_heap;

/* Both are 0 without a usable heap, which turns every call away. */
typedef struct {
    uint32_t bytes;       /* of the part that holds blocks */
    uint32_t class_limit; /* the paper's designs: the largest request that a thread cache serves */
} pim_served_t;

extern PIM_HAL_STATE pim_served_t pim_served;

static inline bool pim_has_heap(void)
{
    return pim_heap.magic != 0;
}

/* Where the design's metadata starts. */
static inline uint32_t pim_heap_metadata(void)
{
    return pim_heap.base + (uint32_t)sizeof pim_heap;
}

static inline void pim_heap_write_header(void)
{
    pim_hal_write(&pim_heap, pim_heap.base, sizeof pim_heap);
}

/* The offset that a caller means by a base, which may be NULL. */
static inline uint32_t pim_heap_base_offset(__mram_ptr const void *base)
{
    return base != NULL ? pim_hal_offset(base) : pim_hal_heap_start();
}

/* With more tasklets than caches, a call would index past them. */
static inline bool pim_heap_serves_program(void)
{
    return pim_hal_program_tasklets() <= PIM_HAL_TASKLETS;
}

/* `unit` is a power of two. */
static inline uint32_t pim_round_up(uint32_t value, uint32_t unit)
{
    return (value + unit - 1) & ~(unit - 1);
}

static inline uint32_t pim_min(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* Writes `bytes` of MRAM, which are not 0, with a pattern of up to one DMA over and over. */
PIM_INLINE void pim_heap_fill(uint32_t to, uint32_t bytes, const void *pattern,
                              uint32_t pattern_bytes)
{
    do {
        uint32_t step = pim_min(bytes, pattern_bytes);
        pim_hal_write(pattern, to, step);
        to += step;
        bytes -= step;
    } while (bytes != 0);
}

/* Copies inside MRAM. The ranges may overlap if `to` is the lower. */
void pim_heap_copy(uint32_t from, uint32_t to, uint32_t bytes);

/* Zeroes a variable. An assignment would link memset, which is larger. */
void pim_heap_clear(void *variable, size_t bytes);

/* Around the making or opening of a heap. Stops the program if another tasklet is there too. */
PIM_INLINE void pim_heap_begin_opening(void)
{
    if (!pim_hal_try_lock(PIM_LOCK_OPENING)) {
        pim_hal_stop_shared_init();
    }
}

static inline void pim_heap_end_opening(void)
{
    pim_hal_unlock(PIM_LOCK_OPENING);
}

/* Stores the header of a heap whose metadata has just been made. */
PIM_INLINE void pim_heap_mark_made(void)
{
    pim_heap.magic = PIM_HEAP_MAGIC;
    pim_heap_write_header();
}

/* Why nothing is served. A heap that exists all the same was interrupted. */
PIM_INLINE pim_status_t pim_heap_absence(void)
{
    return pim_hal_peek(&pim_heap.magic) != 0 ? PIM_ERR_INTERRUPTED : PIM_ERR_NO_HEAP;
}

/* PIM_OK if there is a heap that can be used. */
PIM_INLINE pim_status_t pim_heap_status(void)
{
    return pim_hal_peek(&pim_served.bytes) != 0 ? PIM_OK : pim_heap_absence();
}

/* What pim_free gives for an address that the heap does not serve. */
static inline pim_status_t pim_heap_judge_outsider(uint32_t address)
{
    if (address == 0) {
        return PIM_OK;
    }
    return pim_hal_peek(&pim_served.bytes) != 0 ? PIM_ERR_FOREIGN_POINTER : pim_heap_absence();
}

/* ---- Supplied by the design ----
 *
 * A design also defines pim_malloc, pim_free, pim_usable_size, pim_trim and pim_trim_all itself,
 * so that they cost no second call, and pim_suspend and pim_resume with the help of persist.h. All
 * must be safe without a heap. The functions below that follow
 * pim_design_metadata_bytes are called only with pim_heap filled in. */

extern const uint32_t pim_design_id; /* and pim_design_size_classes */

/* The metadata, header included, of a heap at [base, base + size); 0 if that is too small.
 * `base` is 8-aligned and the range lies in the bank. Changes nothing. */
uint32_t pim_design_metadata_bytes(uint32_t base, uint32_t size);

/* Makes the heap empty, whatever MRAM and the design's variables held. Its first write erases the
 * stored header, so that a fault leaves no half-made heap. It ends with pim_heap_mark_made and
 * pim_design_open. */
void pim_design_format(void);

/* After a format, or a load: fills in pim_served. */
void pim_design_open(void);

/* Undoes pim_design_open, so that every call is turned away. Writes nothing to MRAM. */
void pim_design_close(void);

/* After pim_design_open on an empty heap: gives each tasklet a page for each class. A design whose
 * default that is has done it in pim_design_format, and does nothing here. */
void pim_design_prefill(void);

/* A block at a multiple of `alignment`, a power of two from 16 to half the bank, or 0. `size` is
 * from 1 to the size of the bank. */
uint32_t pim_design_alloc_aligned(uint32_t alignment, uint32_t size);

/* Makes a live block hold `size` bytes (1 to the size of the bank) without moving it, or gives
 * false. It may also give false for a smaller size that would be better served elsewhere. */
bool pim_design_resize(uint32_t block, uint32_t usable_size, uint32_t size);

/* When there is no room elsewhere, grows a live block into the free memory on both of its sides.
 * Gives where it and its contents now are, or 0. */
uint32_t pim_design_spread(uint32_t block, uint32_t usable_size, uint32_t size);

/* Whether every invariant holds. Must end, and stay inside the heap, whatever the metadata is. */
bool pim_design_check(void);

void pim_design_walk(pim_visitor_t visit, void *context);

/* Fills in the free, largest-free, footprint, peak-footprint and back-end fields. */
void pim_design_stats(pim_stats_t *out);

/* Moves to the metadata all that the design knows, with every cache given back. The metadata's
 * bytes must not depend on the engine or on what MRAM held before pim_design_format. */
void pim_design_store(void);

/* Takes over stored metadata, which another tasklet count may have written, and whose contents may
 * be anything. If pim_heap.state is PIM_HEAP_ATTACHED, its last user may have stopped at any
 * instruction. A refusal writes nothing. Otherwise it calls pim_heap_mark_attached before it writes
 * anything else. */
pim_status_t pim_design_load(void);

#endif
