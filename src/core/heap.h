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

/* ---- Supplied by the design ----
 *
 * A design also defines pim_malloc, pim_free, pim_usable_size, pim_trim and pim_trim_all itself,
 * so that they cost no second call. Those five must be safe without a heap. The functions below
 * that follow pim_design_metadata_bytes are called only with pim_heap filled in. */

extern const uint32_t pim_design_id;
extern const uint16_t pim_design_size_classes[]; /* ends with 0 */

/* The metadata, header included, of a heap at [base, base + size); 0 if that is too small.
 * `base` is 8-aligned and the range lies in the bank. Changes nothing. */
uint32_t pim_design_metadata_bytes(uint32_t base, uint32_t size);

/* Makes the heap empty, whatever MRAM and the design's variables held. */
void pim_design_format(void);

/* A block at a multiple of `alignment`, a power of two from 16 to half the bank, or 0. `size` is
 * from 1 to the size of the bank. */
uint32_t pim_design_alloc_aligned(uint32_t alignment, uint32_t size);

/* Makes a live block hold `size` bytes (1 to the size of the bank) without moving it, or gives
 * false. It may also give false for a smaller size that would be better served elsewhere. */
bool pim_design_resize(uint32_t block, uint32_t usable_size, uint32_t size);

/* Whether every invariant holds. Must end, and stay inside the heap, whatever the metadata is. */
bool pim_design_check(void);

void pim_design_walk(pim_visitor_t visit, void *context);

/* Fills in the free, largest-free, footprint, peak-footprint and back-end fields. */
void pim_design_stats(pim_stats_t *out);

/* Moves to the metadata all that the design knows, with every cache given back. The metadata's
 * bytes must not depend on the engine or on what MRAM held before pim_design_format. */
void pim_design_store(void);

/* Takes over stored metadata, which another tasklet count may have written. The checksum is right,
 * but the contents may be anything: gives false, having written nothing, if they are impossible. */
bool pim_design_load(void);

/* Forgets the heap, so that the five direct calls see none. Writes nothing to MRAM. */
void pim_design_close(void);

#endif
