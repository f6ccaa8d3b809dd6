#include "audit.h"

#include "arena.h"

PIM_HAL_SMALL bool pim_fast_no_spans(uint32_t page, uint32_t end)
{
    for (; page < end; page++) {
        PIM_HAL_DMA_ALIGNED uint32_t words[DESCRIPTOR_BYTES / sizeof(uint32_t)];
        pim_hal_read(descriptor_address(page), words, sizeof words);
        if ((words[0] | words[1] | words[2] | words[3]) != 0) {
            return false;
        }
    }
    return true;
}

static uint32_t bitmap_words(const span_t *span)
{
    return (has_annex_bitmap(shape_of(span->head.kind)) ? MAX_SLOTS : DESCRIPTOR_SLOTS) / WORD_BITS;
}

PIM_HAL_SMALL uint32_t pim_fast_count_free_slots(const span_t *span)
{
    uint32_t count = 0;
    for (uint32_t word = 0; word < bitmap_words(span); word++) {
        count += pim_hal_popcount(span->bits[word]);
    }
    return count;
}

/* A span of one slot is never written with that slot free. */
static bool bitmap_possible(const span_t *span)
{
    uint32_t last_slot = shape_of(span->head.kind)->last_slot;
    uint32_t slots = last_slot != 0 ? last_slot + 1 : 0;
    for (uint32_t word = 0; word < bitmap_words(span); word++) {
        uint32_t bits = span->bits[word];
        if (bits != 0 && (word + 1) * WORD_BITS - pim_hal_clz(bits) > slots) {
            return false;
        }
    }
    return true;
}

PIM_HAL_SMALL bool pim_fast_read_span(uint32_t page, span_t *span)
{
    read_descriptor(page, span);
    uint32_t kind = span->head.kind;
    uint32_t pages = span->head.pages;
    if (kind == KIND_NONE || kind >= KINDS || pages == 0 || page + pages > end_page() ||
        (kind != KIND_LARGE && pages != shape_of(kind)->pages)) {
        return false;
    }
    if (has_annex_bitmap(shape_of(span->head.kind))) {
        read_annex_bitmap(page, span);
    }
    return bitmap_possible(span);
}

PIM_HAL_SMALL bool pim_fast_read_counted_span(uint32_t page, span_t *span)
{
    return pim_fast_read_span(page, span) &&
           span->head.free_slots == pim_fast_count_free_slots(span) &&
           span->head.free_slots <= shape_of(span->head.kind)->last_slot;
}

PIM_HAL_SMALL void pim_fast_close_all_spans(void)
{
    for (uint32_t id = 0; id < fast()->tasklets; id++) {
        close_span(arena_of(id));
    }
}
