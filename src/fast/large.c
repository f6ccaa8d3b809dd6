#include "large.h"

#include "pool.h"
#include "span.h"

PIM_HAL_SMALL uint32_t pim_fast_free_pages_from(uint32_t page, uint32_t enough)
{
    uint32_t word = page / WORD_BITS;
    uint32_t pages = trailing_ones(pool_word(word) >> page % WORD_BITS);
    if (page % WORD_BITS + pages == WORD_BITS) {
        pages += pool_free_from_word(word + 1, enough);
    }
    return pim_min(pages, enough);
}

PIM_HAL_SMALL void pim_fast_describe_large(arena_t *arena, uint32_t page, uint32_t pages)
{
    span_head_t head = {.kind = KIND_LARGE, .owner = arena->id, .pages = (uint16_t)pages};
    write_head(page, &head);
    pool_count_take(arena);
}
