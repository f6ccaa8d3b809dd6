/* What every design shares: the heap's header, and the calls that a design supplies.
 *
 *   base                                                                    base + size
 *   | header | the design's metadata | padding | blocks                               |
 *
 * Addresses are bank offsets. 0 means "no block", which is safe because the header comes first. */
#ifndef PIM_CORE_HEAP_H
#define PIM_CORE_HEAP_H

#include "../hal.h"

#include <stdbool.h>

#define PIM_STATIC_ASSERT(name, condition) typedef char pim_assert_##name[(condition) ? 1 : -1]

#define PIM_PAGE_SHIFT 12u
#define PIM_HEAP_MAGIC 0x484d4950u /* "PIMH" */
#define PIM_HEAP_VERSION 1u
#define PIM_HEADER_CLASSES 32u /* room in the format; fewer are accepted */

enum {
    PIM_DESIGN_FAST = 1,
    PIM_DESIGN_STRAWMAN,
    PIM_DESIGN_SW,
    PIM_DESIGN_SW_LRU,
    PIM_DESIGN_HWSW
};
enum { PIM_HEAP_ATTACHED = 1, PIM_HEAP_DETACHED };

/* Stored at the heap's base as it is here; docs/api.md gives the format. */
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
    uint32_t checksum;                         /* of all metadata, with this field 0 */
    uint16_t size_classes[PIM_HEADER_CLASSES]; /* padded with 0 */
} pim_header_t;

PIM_STATIC_ASSERT(header_size, sizeof(pim_header_t) == 104);

/* The heap in use; its magic is 0 when there is none. */
extern PIM_HAL_STATE pim_header_t pim_heap;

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

static inline uint32_t pim_heap_configured_base(const pim_config_t *config)
{
    return config != NULL && config->base != NULL ? pim_hal_offset(config->base)
                                                  : pim_hal_heap_start();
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
static inline void pim_heap_fill(uint32_t to, uint32_t bytes, const void *pattern,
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

/* Around the making or opening of a heap. Stops the program if another tasklet is there too. */
void pim_heap_begin_opening(void);
void pim_heap_end_opening(void);

/* Stores the header as in use. From then on a fault leaves a heap for pim_recover. */
static inline void pim_heap_mark_attached(void)
{
    pim_heap.version = PIM_HEAP_VERSION;
    pim_heap.state = PIM_HEAP_ATTACHED;
    pim_heap.checksum = 0;
    pim_heap_write_header();
}

/* ---- Supplied by the design ----
 *
 * A design also defines pim_malloc, pim_free, pim_usable_size, pim_trim and pim_trim_all itself,
 * so that they cost no second call. Those five must be safe without a heap. The functions below
 * that follow pim_design_metadata_bytes are called only with pim_heap filled in. */

extern const uint32_t pim_design_id;
extern const uint16_t pim_design_size_classes[]; /* ends with 0 */
extern const pim_prefill_t pim_design_prefill_default;

/* The metadata, header included, of a heap at [base, base + size); 0 if that is too small.
 * `base` is 8-aligned and the range lies in the bank. Changes nothing. */
uint32_t pim_design_metadata_bytes(uint32_t base, uint32_t size);

/* Makes the heap empty, whatever MRAM and the design's variables held. */
void pim_design_format(void);

/* After pim_design_format, gives each tasklet a page for each class. */
void pim_design_prefill(void);

/* After pim_design_format or pim_design_load, lets the five direct calls see the heap. */
void pim_design_open(void);

/* Whether an earlier launch stopped inside a call, and left the design's variables half changed.
 * While it is so, the functions that survey or store the heap are not called. */
bool pim_design_interrupted(void);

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
 * be anything. Unless `detached`, its last user may have stopped at any instruction. A refusal
 * writes nothing. Otherwise it calls pim_heap_mark_attached before it writes anything else. */
pim_status_t pim_design_load(bool detached);

/* Forgets the heap, so that the five direct calls see none. Writes nothing to MRAM. */
void pim_design_close(void);

static inline void pim_heap_close(void)
{
    pim_hal_store(&pim_heap.magic, 0);
    pim_design_close();
}

/* PIM_OK if there is a heap that can be surveyed and stored. */
static inline pim_status_t pim_heap_status(void)
{
    if (!pim_has_heap()) {
        return PIM_ERR_NO_HEAP;
    }
    return pim_design_interrupted() ? PIM_ERR_INTERRUPTED : PIM_OK;
}

#endif
