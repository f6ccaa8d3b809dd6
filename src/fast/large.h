/* Blocks of whole pages at a chosen place: for pim_realloc and pim_aligned_alloc. */
#ifndef PIM_FAST_LARGE_H
#define PIM_FAST_LARGE_H

#include "state.h"

/* The free pages in a row from `page`, which may be the one after the bank, up to `enough`. */
uint32_t pim_fast_free_pages_from(uint32_t page, uint32_t enough);

/* Describes pages that the locked arena has claimed, or has as a single slot, as one live block. */
void pim_fast_describe_large(arena_t *arena, uint32_t page, uint32_t pages);

#endif
