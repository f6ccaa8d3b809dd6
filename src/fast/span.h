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

/* The first word of a descriptor. The other three are 0 while no slot is free. */
static inline uint32_t full_span_word(uint32_t kind, uint32_t owner, uint32_t pages)
{
    static const union {
        span_head_t head;
        uint32_t word;
    } kind_1 = {{.kind = 1}}, owner_1 = {{.owner = 1}},
      pages_1 = {{.pages = 1}}; /* in any byte order */
    return kind * kind_1.word | owner * owner_1.word | pages * pages_1.word;
}

static inline uint32_t descriptor_address(uint32_t page)
{
    return fast()->descriptors + page * DESCRIPTOR_BYTES;
}

static inline uint32_t annex_address(uint32_t page)
{
    return fast()->annexes + page * ANNEX_BYTES;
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

/* Puts a span at the front of a list. The caller writes the descriptor. */
static inline void list_span(uint16_t *list, uint32_t page, span_t *span)
{
    uint16_t next = *list;
    *list = (uint16_t)page;
    span->head.next = next;
    if (next != 0) {
        write_previous(next, page);
    }
}

static inline uint32_t block_bytes(const span_t *span)
{
    return span->head.kind == KIND_LARGE ? (uint32_t)span->head.pages << PIM_PAGE_SHIFT
                                         : fast()->kinds[span->head.kind].slot_bytes;
}

static inline bool slot_marked_free(const span_t *span, uint32_t slot)
{
    return (span->bits[slot / WORD_BITS] >> (slot % WORD_BITS) & 1) != 0;
}

static inline bool run_holds(const run_t *run, uint32_t address)
{
    uint32_t next = pim_hal_load(&run->next);
    return address - next < run->end - next;
}

/* Whether a slot starts `offset` bytes into a span, and which. An exact quotient below 256 is the
 * product with the divisor's inverse modulo 256, so this needs no division. */
static inline bool slot_at(const kind_t *kind, uint32_t offset, uint32_t *slot)
{
    *slot = pim_hal_mul8(offset >> kind->shift, kind->inverse) & UINT8_MAX;
    return offset < kind->slot_area && *slot * kind->slot_bytes == offset;
}

/* Reads the descriptor of the span that would hold a slot at `address`, which is inside the heap,
 * and locks that span's owner. */
static inline arena_t *lock_span(uint32_t address, span_t *span, uint32_t *page)
{
    /* Guess that the caller owns it. A descriptor that names the locked arena cannot change. */
    for (uint32_t owner = pim_hal_tasklet();;) {
        arena_t *arena = arena_lock(owner);
        *page = address >> PIM_PAGE_SHIFT;
        read_descriptor(*page, span);
        if (span->head.kind == KIND_NONE) {
            read_descriptor(--*page, span);
        }
        if (span->head.owner == owner) {
            return arena;
        }
        owner = span->head.owner;
        arena_unlock(arena);
    }
}

/* Reads the span that starts at `page`, with its whole bitmap, and gives whether it is one that
 * this heap could hold. The owner and the list are not judged. */
bool pim_fast_read_span(uint32_t page, span_t *span);

/* Whether no span starts at any of the pages [page, end). */
bool pim_fast_no_spans(uint32_t page, uint32_t end);

#endif
