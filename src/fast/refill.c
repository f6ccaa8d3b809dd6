/* Slots for an empty run: from the arena's list, or else from a new span. */
#include "arena.h"
#include "run.h"
#include "take.h"

#define DESCRIPTORS_A_DMA 8u

/* The grains [first, end), counted from a page. A page of 0: none. */
typedef struct {
    uint32_t page;
    uint32_t first;
    uint32_t end;
} slots_t;

/* The lowest free slot of the first listed span. For the arena's own tasklet, its free neighbours
 * too. */
static inline slots_t take_listed(arena_t *arena, kind_t *kind, bin_t *bin, bool own)
{
    span_t *span = &arena->open;
    uint32_t page = bin->list;
    if (arena->open_page != page) {
        close_span(arena);
        read_descriptor(page, span);
        finish_opening(arena, page, kind);
    }
    PIM_HAL_ASSERT(span->head.owner == arena->id && span->head.free_slots != 0);
    uint32_t slot = 0;
    uint32_t *word = span->bits;
    for (; *word == 0; word++) {
        slot += WORD_BITS;
        reach_slot(arena, slot);
    }
    uint32_t taken = own ? only_lowest_stretch(*word) : only_lowest_bit(*word);
    uint32_t count = pim_hal_popcount(taken);
    uint32_t first = grains_of(&kind->shape, slot + lowest_bit(*word));
    uint32_t still_free = span->head.free_slots - count;
    *word ^= taken;
    span->head.free_slots = (uint16_t)still_free;
    if (still_free == 0) {
        pim_hal_poke(&bin->list, span->head.next);
    }
    pim_fast_save_span(arena);
    return (slots_t){page, first, first + grains_of(&kind->shape, count)};
}

/* Gives each of `spans` pages a span of one slot. */
static PIM_HAL_NOINLINE void describe_batch(uint32_t page, uint32_t spans, const span_head_t *head)
{
    descriptor_t one = {*head, {0, 0}};
    descriptor_t several[DESCRIPTORS_A_DMA] = {one, one, one, one, one, one, one, one};
    uint32_t address = descriptor_address(page);
    for (; spans > DESCRIPTORS_A_DMA; spans -= DESCRIPTORS_A_DMA) {
        pim_hal_write(several, address, sizeof several);
        address += sizeof several;
    }
    pim_hal_write(several, address, spans * DESCRIPTOR_BYTES);
}

/* One DMA a page would saturate the engine, so a tasklet that keeps asking for KIND_PAGE and
 * nothing else gets 1 span, then 4, then 32. Gives how many after the first. */
static inline uint32_t next_batch_reach(arena_t *arena, uint32_t kind)
{
    uint32_t reach = 0;
    uint32_t next = 0;
    if (PIM_HAL_RARELY(kind == KIND_PAGE)) {
        reach = arena->batch_reach;
        next = pim_min(16 * reach + 3, fast()->max_batch_reach);
    }
    arena->batch_reach = (uint8_t)next;
    return reach;
}

/* When pages are scarce, a search for a slot in the other arenas comes first. */
static inline bool may_take_pages(const arena_t *arena, uint32_t kind)
{
    return !PIM_HAL_RARELY(pim_hal_peek(&pool()->left_pages) < fast()->scarce_pages) ||
           kind == KIND_LARGE || arena->reclaiming;
}

/* All the slots of a new span. */
static inline slots_t take_new(arena_t *arena, uint32_t kind, const shape_t *shape,
                               const request_t *request)
{
    uint32_t pages = kind == KIND_LARGE ? pages_for(request->size) : shape->pages;
    span_head_t head = {.kind = (uint8_t)kind, .owner = arena->id, .pages = (uint16_t)pages};
    extent_t taken = pool_take(arena, pages, next_batch_reach(arena, kind));
    if (PIM_HAL_RARELY(taken.pages == 0)) {
        return (slots_t){0, 0, 0};
    }
    if (PIM_HAL_RARELY(taken.pages != pages)) {
        describe_batch(taken.first, taken.pages, &head);
        return (slots_t){taken.first, 0, taken.pages * PAGE_GRAINS};
    }
    if (has_annex_bitmap(shape)) {
        erase_annex_bitmap(taken.first);
    }
    write_head(taken.first, &head);
    return (slots_t){taken.first, 0, shape->all_grains};
}

PIM_HAL_NOINLINE uint32_t pim_fast_refill(arena_t *arena, uint32_t kind, const request_t *request)
{
    if (PIM_HAL_RARELY(!try_lock(arena)) && !pim_fast_lock(arena)) {
        return 0;
    }
    kind_t *data = kind_data(kind);
    bin_t *bin = pim_hal_keep(&data->bins[arena->id]);
    bool own = arena->id == request->taker;
    slots_t slots = {0, 0, 0};
    if (PIM_HAL_RARELY(!run_is_empty(bin)) && cut_run(bin, data->shape.slot_grains) != 0) {
        slots = (slots_t){bin->page, bin->end, 0};
    } else if (bin->list != 0) {
        slots = take_listed(arena, data, bin, own);
    } else if (own && may_take_pages(arena, kind)) {
        slots = take_new(arena, kind, &data->shape, request);
    }
    uint32_t second = slots.first + data->shape.slot_grains;
    if (second < slots.end) {
        start_run(bin, slots.page, second, slots.end);
    }
    unlock(arena);
    return address_of(slots.page, slots.first);
}
