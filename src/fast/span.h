/* What MRAM holds about a span: a descriptor and an annex, in two tables indexed by its first
 * page. The descriptor of every other page is zero. This is the stored format.
 *
 *   descriptor   | head | the bitmap of slots 0 to 63 |
 *   annex        | the list's back link | the rest of the bitmap |
 *
 * The split keeps the common DMA at 16 bytes, lets one DMA describe a batch of pages, and gives
 * the back link a word of its own, so that it can be written without being read. */
#ifndef PIM_FAST_SPAN_H
#define PIM_FAST_SPAN_H

#include "state.h"

#define DESCRIPTOR_BYTES 16u
#define DESCRIPTOR_SLOTS 64u
#define ANNEX_BYTES 32u
#define ANNEX_LINK_BYTES 8u
#define ANNEX_BITMAP_BYTES (ANNEX_BYTES - ANNEX_LINK_BYTES)

typedef struct {
    span_head_t head;
    uint32_t bits[DESCRIPTOR_SLOTS / WORD_BITS];
} descriptor_t;

typedef struct {
    PIM_HAL_DMA_ALIGNED uint32_t previous; /* means something only behind the first of a list */
    uint32_t zero;
} link_t;

PIM_STATIC_ASSERT(descriptor_size, sizeof(descriptor_t) == DESCRIPTOR_BYTES);
PIM_STATIC_ASSERT(link_size, sizeof(link_t) == ANNEX_LINK_BYTES);
PIM_STATIC_ASSERT(span_size, sizeof(span_t) == DESCRIPTOR_BYTES + ANNEX_BITMAP_BYTES);

PIM_STATIC_ASSERT(enough_zeros, ZERO_WORDS * sizeof(uint32_t) == ANNEX_BITMAP_BYTES);

/* ---- The tables ---- */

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

static inline void erase_descriptor(uint32_t page)
{
    pim_hal_write(&pool()->words[POOL_WORDS], descriptor_address(page), DESCRIPTOR_BYTES);
}

static inline span_head_t read_head(uint32_t page)
{
    span_head_t head;
    pim_hal_read(descriptor_address(page), &head, sizeof head);
    return head;
}

/* Leaves the bitmap as it is, which is zero in the descriptor of a page with no span. */
static inline void write_head(uint32_t page, const span_head_t *head)
{
    pim_hal_write(head, descriptor_address(page), sizeof *head);
}

static inline bool has_annex_bitmap(const shape_t *shape)
{
    return shape->last_slot >= DESCRIPTOR_SLOTS;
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

static inline void erase_annex_bitmap(uint32_t page)
{
    pim_hal_write(&pool()->words[POOL_WORDS], annex_address(page) + ANNEX_LINK_BYTES,
                  ANNEX_BITMAP_BYTES);
}

/* ---- Lists. The caller writes the span's own descriptor, and has no other span open. ---- */

static inline link_t read_link(uint32_t page)
{
    link_t link;
    pim_hal_read(annex_address(page), &link, sizeof link);
    return link;
}

static inline void write_link(uint32_t page, uint32_t previous)
{
    link_t link = {previous, 0};
    pim_hal_write(&link, annex_address(page), sizeof link);
}

static inline void list_span(bin_t *bin, uint32_t page, span_head_t *head)
{
    uint16_t next = bin->list;
    pim_hal_poke(&bin->list, (uint16_t)page);
    head->next = next;
    if (next != 0) {
        write_link(next, page);
    }
}

static inline void unlist_span(bin_t *bin, uint32_t page, const span_head_t *head)
{
    uint16_t next = head->next;
    if (bin->list == page) {
        pim_hal_poke(&bin->list, next);
        return;
    }
    uint32_t previous = read_link(page).previous;
    span_head_t before = read_head(previous);
    PIM_HAL_ASSERT(before.next == page);
    before.next = next;
    write_head(previous, &before);
    if (next != 0) {
        write_link(next, previous);
    }
}

/* ---- Slots ---- */

static inline uint32_t block_bytes(const span_head_t *head)
{
    return head->kind == KIND_LARGE ? (uint32_t)head->pages << PIM_PAGE_SHIFT
                                    : slot_bytes(head->kind);
}

static inline bool slot_is_free(const span_t *span, uint32_t slot)
{
    return has_bit(span->bits[slot / WORD_BITS], slot % WORD_BITS);
}

/* The grains that fewer than 256 slots take. A DPU multiplies only bytes in one instruction. */
static inline uint32_t grains_of(const shape_t *shape, uint32_t slots)
{
    uint32_t grains = shape->slot_grains;
    return pim_hal_mul8(slots, grains) + (pim_hal_mul8(slots, grains >> 8) << 8);
}

/* The slot that starts `offset` bytes into a span, if one does. An exact quotient below 256 is the
 * product with the divisor's inverse modulo 256, so this needs no division. */
static inline uint32_t slot_at(const shape_t *shape, uint32_t offset)
{
    return pim_hal_mul8(offset >> shape->shift, shape->inverse) & UINT8_MAX;
}

static inline bool slot_starts_at(const shape_t *shape, uint32_t slot, uint32_t offset)
{
    return slot <= shape->last_slot && grains_of(shape, slot) << PIM_GRAIN_SHIFT == offset;
}

#endif
