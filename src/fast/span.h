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

#include "pool.h"

#define DESCRIPTOR_BYTES 16u
#define DESCRIPTOR_WORDS 2u /* of the bitmap */
#define ANNEX_BYTES 32u
#define ANNEX_BITMAP_BYTES 24u

typedef struct {
    PIM_HAL_DMA_ALIGNED uint32_t previous; /* means nothing in the first span of a list */
    uint32_t zero;
} link_t;

PIM_STATIC_ASSERT(span_size, sizeof(pim_span_t) == DESCRIPTOR_BYTES + ANNEX_BITMAP_BYTES);
PIM_STATIC_ASSERT(annex_size, sizeof(link_t) + ANNEX_BITMAP_BYTES == ANNEX_BYTES);
PIM_STATIC_ASSERT(enough_zeros, ZERO_WORDS * sizeof(uint32_t) >= ANNEX_BITMAP_BYTES);

static inline uint32_t descriptor_address(uint32_t page)
{
    return pim_layout.descriptors + page * DESCRIPTOR_BYTES;
}

static inline uint32_t annex_address(uint32_t page)
{
    return pim_layout.annexes + page * ANNEX_BYTES;
}

static inline uint32_t annex_bitmap_address(uint32_t page)
{
    return annex_address(page) + (uint32_t)sizeof(link_t);
}

static inline bool has_annex_bitmap(const pim_shape_t *shape)
{
    return shape->last_slot >= DESCRIPTOR_WORDS * WORD_BITS;
}

/* Leaves the bitmap as it is, which is zero in the descriptor of a page with no span. */
static inline void write_head(uint32_t page, const pim_span_head_t *head)
{
    pim_hal_write(head, descriptor_address(page), sizeof *head);
}

static inline void erase_descriptor(uint32_t page)
{
    pim_hal_write(pool_zeros(), descriptor_address(page), DESCRIPTOR_BYTES);
}

static inline void describe_large(uint32_t owner, uint32_t page, uint32_t pages)
{
    write_head(page, &(pim_span_head_t){PIM_KIND_LARGE, (uint8_t)owner, (uint16_t)pages, 0, 0});
}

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

static inline uint32_t block_bytes(const pim_span_head_t *head)
{
    return head->kind == PIM_KIND_LARGE ? address_of(head->pages) : slot_bytes(head->kind);
}

/* ---- The open span, for a caller that is inside the arena ---- */

typedef enum {
    ELSEWHERE = -1, /* the span is another arena's, which `open.head.owner` names; none is open */
    OPENED,         /* and it reaches the address */
    NO_SLOT         /* no slot can start at the address */
} opening_t;

/* Opens the span in which a slot could start at `address`. The one that was open must have no
 * changes. */
opening_t pim_span_open(pim_arena_t *arena, uint32_t address);

/* Stores the open span, which has `change` more free slots than MRAM shows, and brings its list up
 * to date. If all its slots are free, it goes back to the pool instead. */
void pim_span_store(pim_arena_t *arena, int32_t change);

PIM_INLINE void store_span_if_changed(pim_arena_t *arena)
{
    if (arena->freed != 0) {
        pim_span_store(arena, arena->freed);
    }
}

/* For a stored heap's span that has free slots, and that the arena's lists do not know yet. Gives
 * the page that followed it in its old list. */
PIM_INLINE uint32_t relist_span(pim_arena_t *arena, uint32_t page)
{
    (void)pim_span_open(arena, address_of(page));
    pim_span_head_t old = arena->open.head;
    arena->open.head.free_slots = 0; /* as if it had been full, and so in no list */
    pim_span_store(arena, old.free_slots);
    return old.next;
}

/* ---- From a block to its arena ---- */

/* After ELSEWHERE: leaves the arena, and enters and gives the owner. */
pim_arena_t *pim_span_go_to_owner(pim_arena_t *arena);

/* Enters the arena that owns the span at `address`, and opens that span. `*arena` starts as a
 * guess, and ends as the arena that the caller is in. Gives false if no slot can start there.
 *
 * A descriptor that is read from outside its arena only says where to go next; one that names the
 * arena that the caller is in cannot change. */
PIM_INLINE bool enter_owner(pim_arena_t **arena, uint32_t address)
{
    pim_enter(&(*arena)->door, (*arena)->id);
    while (!pim_open_span_reaches(*arena, address)) {
        store_span_if_changed(*arena);
        opening_t opening = pim_span_open(*arena, address);
        if (PIM_HAL_USUALLY(opening >= OPENED)) {
            return opening == OPENED;
        }
        *arena = pim_span_go_to_owner(*arena);
    }
    return true;
}

typedef enum { LIVE_SLOT, LARGE_BLOCK, FREE_SLOT, NOT_A_SLOT } finding_t;

/* Says what lies at an address that the open span reaches, and fills in `slot` for a slot. */
PIM_INLINE finding_t find_slot(pim_arena_t *arena, uint32_t address, pim_slot_t *slot)
{
    uint32_t kind = arena->open.head.kind;
    uint32_t offset = address - arena->open_start;
    *slot = (pim_slot_t){address, 0, pim_bin_of(arena, kind), shape_of(kind)};
    if (PIM_HAL_USUALLY(offset != 0)) {
        slot->number = pim_slot_at(slot->shape, offset);
        if (PIM_HAL_RARELY(!pim_slot_starts_at(slot->shape, slot->number, offset))) {
            return NOT_A_SLOT;
        }
    } else if (kind == PIM_KIND_LARGE) {
        return LARGE_BLOCK;
    }
    return pim_slot_is_free(&arena->open, slot) ? FREE_SLOT : LIVE_SLOT;
}

#endif
