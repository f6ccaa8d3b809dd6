/* What MRAM holds about a span: a descriptor and an annex, in two tables indexed by its first
 * page. The descriptor of every other page is zero. This is the stored format.
 *
 * The split keeps the common DMA at 16 bytes, lets one DMA describe a batch of pages, and gives
 * the list's back link a word of its own, so that it can be written without being read. */
#ifndef PIM_FAST_SPAN_H
#define PIM_FAST_SPAN_H

#include "state.h"

#define DESCRIPTOR_BYTES 16u
#define DESCRIPTOR_SLOTS 64u /* the rest of a longer bitmap is in the annex */
#define ANNEX_BYTES 32u
#define ANNEX_LINK_BYTES 8u
#define ANNEX_BITMAP_BYTES (ANNEX_BYTES - ANNEX_LINK_BYTES)

typedef struct {
    PIM_HAL_DMA_ALIGNED uint8_t kind;
    uint8_t owner;
    uint16_t pages;
    uint16_t free_slots; /* set bits in the bitmap; the span is listed while this is not 0 */
    uint16_t next;       /* while listed: the next span's page, or 0 */
} span_head_t;

typedef struct {
    span_head_t head;
    uint32_t bits[DESCRIPTOR_SLOTS / WORD_BITS];
} descriptor_t;

/* A descriptor, followed by the annex's part of the bitmap. */
typedef struct {
    span_head_t head;
    uint32_t bits[MAX_SLOTS / WORD_BITS]; /* 1: free */
} span_t;

PIM_STATIC_ASSERT(descriptor_size, sizeof(descriptor_t) == DESCRIPTOR_BYTES);
PIM_STATIC_ASSERT(span_size, sizeof(span_t) == DESCRIPTOR_BYTES + ANNEX_BITMAP_BYTES);

/* A source of zeros for DMA. */
extern const span_t pim_fast_no_span;

static inline uint32_t descriptor_address(uint32_t page)
{
    return pim_fast.descriptors + page * DESCRIPTOR_BYTES;
}

static inline uint32_t annex_address(uint32_t page)
{
    return pim_fast.annexes + page * ANNEX_BYTES;
}

static inline void read_descriptor(uint32_t page, span_t *span)
{
    pim_hal_read(descriptor_address(page), span, DESCRIPTOR_BYTES);
}

static inline void write_descriptor(uint32_t page, const span_t *span)
{
    pim_hal_write(span, descriptor_address(page), DESCRIPTOR_BYTES);
}

static inline void read_annex_bitmap(uint32_t page, span_t *span)
{
    pim_hal_read(annex_address(page) + ANNEX_LINK_BYTES, &span->bits[DESCRIPTOR_SLOTS / WORD_BITS],
                 ANNEX_BITMAP_BYTES);
}

static inline void write_annex_bitmap(uint32_t page, const span_t *span)
{
    pim_hal_write(&span->bits[DESCRIPTOR_SLOTS / WORD_BITS], annex_address(page) + ANNEX_LINK_BYTES,
                  ANNEX_BITMAP_BYTES);
}

/* The back link means something only in a listed span that is not the first of its list. */
static inline uint32_t read_previous(uint32_t page)
{
    PIM_HAL_DMA_ALIGNED uint32_t link[2];
    pim_hal_read(annex_address(page), link, sizeof link);
    return link[0];
}

static inline void write_previous(uint32_t page, uint32_t previous)
{
    PIM_HAL_DMA_ALIGNED uint32_t link[2] = {previous, 0};
    pim_hal_write(link, annex_address(page), sizeof link);
}

/* Puts a span at the front of its bin's list. The caller writes the descriptor. */
static inline void list_span(bin_t *bin, uint32_t page, span_t *span)
{
    span->head.next = bin->partial;
    if (bin->partial != 0) {
        write_previous(bin->partial, page);
    }
    bin->partial = (uint16_t)page;
}

static inline bool slot_marked_free(const span_t *span, uint32_t slot)
{
    return (span->bits[slot / WORD_BITS] >> (slot % WORD_BITS) & 1) != 0;
}

static inline bool run_holds(const bin_t *bin, uint32_t address)
{
    return address >= pim_hal_load(&bin->next) && address < bin->end;
}

/* The slot that starts `offset` bytes (less than two pages) into a span, or MAX_SLOTS. One product
 * stands in for a division and its remainder: the fraction is below the reciprocal exactly when
 * the division is exact (Lemire, Kaser and Kurz, "Faster remainder by direct computation"). */
static inline uint32_t slot_at(const kind_t *kind, uint32_t offset)
{
    uint32_t product = (offset >> PIM_GRAIN_SHIFT) * kind->reciprocal;
    uint32_t fraction = product & ((1u << RECIPROCAL_SHIFT) - 1);
    return offset % PIM_GRAIN_BYTES == 0 && fraction < kind->reciprocal
               ? product >> RECIPROCAL_SHIFT
               : MAX_SLOTS;
}

/* Where a block is, and a copy of its span. */
typedef struct {
    span_t span; /* the annex's part of the bitmap only if `slot` is in it */
    arena_t *arena;
    uint32_t page;
    uint32_t slot;
} place_t;

/* Finds the slot at `address`, which is inside the heap, and locks its owner. Gives PIM_OK if the
 * bitmap does not have it free (it is live or cached). Either way, place->arena is left locked. */
static inline pim_status_t lock_slot(uint32_t address, place_t *place)
{
    span_t *span = &place->span;
    arena_t *arena;
    uint32_t page;
    /* Guess that the caller owns it. A descriptor that names the locked arena cannot change. */
    uint32_t owner = pim_hal_tasklet();
    for (;;) {
        arena = pim_fast.arena_of[owner];
        arena_lock(arena);
        page = address >> PIM_PAGE_SHIFT;
        read_descriptor(page, span);
        if (span->head.kind == KIND_NONE) {
            read_descriptor(--page, span);
        }
        if (span->head.owner == owner) {
            break;
        }
        owner = span->head.owner;
        arena_unlock(arena);
    }
    const kind_t *kind = &pim_fast.kinds[span->head.kind];
    uint32_t slot = slot_at(kind, address - (page << PIM_PAGE_SHIFT));
    place->arena = arena;
    place->page = page;
    place->slot = slot;
    if (slot >= kind->slots) {
        return PIM_ERR_INVALID_POINTER;
    }
    if (slot >= DESCRIPTOR_SLOTS) {
        read_annex_bitmap(page, span);
    }
    return slot_marked_free(span, slot) ? PIM_ERR_DOUBLE_FREE : PIM_OK;
}

/* Reads the span that starts at `page`, with its whole bitmap, and gives whether it is one that
 * this heap could hold. The owner and the list are not judged. */
bool pim_fast_read_span(uint32_t page, span_t *span);

/* Whether no span starts at any of the pages [page, end). */
bool pim_fast_no_spans(uint32_t page, uint32_t end);

#endif
