/* Judging descriptors that may hold anything. */
#include "span.h"

bool pim_fast_no_spans(uint32_t page, uint32_t end)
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

/* Whether the bitmap has `free_slots` bits, all of them below `slots`. */
static bool bitmap_agrees(const span_t *span, uint32_t slots)
{
    uint32_t count = 0;
    for (uint32_t word = 0; word < MAX_SLOTS / WORD_BITS; word++) {
        uint32_t bits = span->bits[word];
        if (bits != 0 && (word + 1) * WORD_BITS - pim_hal_clz(bits) > slots) {
            return false;
        }
        count += pim_hal_popcount(bits);
    }
    return count == span->head.free_slots;
}

bool pim_fast_read_span(uint32_t page, span_t *span)
{
    *span = pim_fast_no_span;
    read_descriptor(page, span);
    uint32_t pages = span->head.pages;
    if (span->head.kind >= KINDS || pages == 0 || page + pages > end_page()) {
        return false;
    }
    const kind_t *kind = &fast()->kinds[span->head.kind];
    if (kind->last_slot >= DESCRIPTOR_SLOTS) {
        read_annex_bitmap(page, span);
    }
    return (span->head.kind == KIND_LARGE || pages == kind->pages) &&
           span->head.free_slots <= kind->last_slot && bitmap_agrees(span, kind->last_slot + 1u);
}
