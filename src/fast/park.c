/* Suspending and resuming. With the runs closed, WRAM knows only two things that would take long to
 * work out again: the pool, and the first span of each list. Both are parked in parts of the
 * annexes that nothing else uses, so a full heap needs no room for them.
 *
 * - The pool goes into the annexes of the pages that hold the metadata. Those have 32 bytes for
 *   every 85 pages of the heap, and the pool needs 11.
 * - The first span of a list needs no back link, so its link names the next list instead. */
#include "../core/persist.h"
#include "span.h"

#define PAGES_A_GRAIN 64u /* of the pool's bitmap */

/* A list as one word: its first page, kind and owner. 0 is none. */
typedef uint32_t parked_list_t;
#define LIST_PAGE_SHIFT 16u
#define LIST_KIND_SHIFT 8u

/* In place of a link_t. Each link vouches for itself, so a damaged one is never followed. */
typedef struct {
    PIM_HAL_DMA_ALIGNED parked_list_t next;
    uint32_t inverted; /* ~next */
} parked_link_t;

typedef enum { PARKING, UNPARKING } direction_t;

/* Moves the part of the pool's bitmap that covers the heap, and gives the pool's checksum. */
static PIM_HAL_SMALL uint32_t move_pool(direction_t direction)
{
    uint32_t header_page = page_of(pim_heap.base);
    uint32_t first = header_page / PAGES_A_GRAIN;
    uint32_t bytes = ((pim_layout.end_page - 1) / PAGES_A_GRAIN + 1 - first) * PIM_GRAIN_BYTES;
    uint32_t *words = &pim_pool[first * (PAGES_A_GRAIN / WORD_BITS)];
    uint32_t address = annex_address(header_page);
    if (direction == PARKING) {
        pim_hal_write(words, address, bytes);
    } else {
        pim_hal_read(address, words, bytes);
    }
    return pim_heap_mix(0, words, bytes);
}

/* Puts the arena's lists in front of the chain that starts with `list`, and gives its new start. */
PIM_INLINE parked_list_t park_lists(pim_arena_t *arena, parked_list_t list)
{
    for (uint32_t kind = PIM_KIND_TWO_THIRDS; kind != PIM_KINDS; kind++) {
        uint32_t page = pim_bin_of(arena, kind)->list;
        if (page != 0) {
            parked_link_t link = {list, ~list};
            pim_hal_write(&link, annex_address(page), sizeof link);
            list = (page << LIST_PAGE_SHIFT) + (kind << LIST_KIND_SHIFT) + arena->id;
        }
    }
    return list;
}

PIM_HAL_SMALL pim_status_t pim_suspend(void)
{
    pim_status_t status = pim_heap_status();
    if (status != PIM_OK) {
        return status;
    }
    parked_list_t list = 0;
    const pim_tasklet_arenas_t *arenas = pim_arenas_of;
    do {
        pim_fast_close_runs(arenas->own);
        list = park_lists(arenas->own, list);
    } while ((++arenas)->own != NULL);
    pim_design_close();
    pim_heap.parked.first_list = list;
    pim_heap.parked.free_pages = pim_pool_counts.free_pages;
    pim_heap.parked.checksum = move_pool(PARKING);
    pim_heap_mark_suspended();
    return PIM_OK;
}

PIM_INLINE parked_link_t read_parked_link(parked_list_t list)
{
    parked_link_t link;
    pim_hal_read(annex_address(list >> LIST_PAGE_SHIFT), &link, sizeof link);
    return link;
}

PIM_INLINE bool links_intact(parked_list_t list)
{
    while (list != 0) {
        parked_link_t link = read_parked_link(list);
        if (link.inverted != ~link.next) {
            return false;
        }
        list = link.next;
    }
    return true;
}

/* In a program with fewer arenas, several lists may have to become one, span by span. */
PIM_INLINE void adopt_list(parked_list_t list)
{
    uint32_t page = list >> LIST_PAGE_SHIFT;
    uint32_t owner = (uint8_t)list;
    pim_arena_t *arena = pim_arenas_of[arena_for(owner)].own;
    pim_bin_t *bin = pim_bin_of(arena, (uint8_t)(list >> LIST_KIND_SHIFT));
    if (arena->id == owner && bin->list == 0) {
        bin->list = (uint16_t)page;
        return;
    }
    do {
        page = relist_span(arena, page);
    } while (page != 0);
}

PIM_INLINE pim_status_t unpark(void)
{
    pim_fast_configure();
    pim_pool_counts.free_pages = (uint16_t)pim_heap.parked.free_pages;
    if (move_pool(UNPARKING) != pim_heap.parked.checksum ||
        !links_intact(pim_heap.parked.first_list)) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    parked_list_t list = pim_heap.parked.first_list;
    pim_heap_mark_attached();
    while (list != 0) {
        parked_list_t next = read_parked_link(list).next;
        adopt_list(list);
        list = next;
    }
    return PIM_OK;
}

PIM_HAL_SMALL pim_status_t pim_resume(const pim_config_t *config)
{
    return pim_heap_resume(config, unpark);
}
