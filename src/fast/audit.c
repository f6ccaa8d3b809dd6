#include "audit.h"

PIM_HAL_SMALL verdict_t pim_audit_span(uint32_t page, pim_span_t *span)
{
    pim_span_head_t *head = &span->head;
    pim_hal_read(descriptor_address(page), span, DESCRIPTOR_BYTES);
    if (head->kind == PIM_KIND_NONE) {
        uint32_t rest = (uint32_t)(head->owner | head->pages | head->free_slots | head->next);
        return (rest | span->bits[0] | span->bits[1]) == 0 ? NO_SPAN : BAD_SPAN;
    }
    if (head->kind > last_kind() || head->pages == 0 || page + head->pages > pim_layout.end_page) {
        return BAD_SPAN;
    }
    const pim_shape_t *shape = shape_of(head->kind);
    if (head->kind != PIM_KIND_LARGE && head->pages != shape->pages) {
        return BAD_SPAN;
    }
    uint32_t words = DESCRIPTOR_WORDS;
    if (has_annex_bitmap(shape)) {
        pim_hal_read(annex_bitmap_address(page), &span->bits[words], ANNEX_BITMAP_BYTES);
        words = PIM_MAX_SLOTS / WORD_BITS;
    }
    /* A span of one slot is never stored with that slot free. */
    uint32_t slots = shape->last_slot != 0 ? shape->last_slot + 1u : 0;
    uint32_t count = 0;
    for (uint32_t word = 0; word < words; word++) {
        uint32_t bits = span->bits[word];
        if (bits != 0 && (word + 1) * WORD_BITS - pim_hal_clz(bits) > slots) {
            return BAD_SPAN;
        }
        count += pim_hal_popcount(bits);
    }
    bool counted = head->free_slots == count && count <= shape->last_slot;
    head->free_slots = (uint16_t)count;
    return counted ? SOUND_SPAN : MISCOUNTED;
}
