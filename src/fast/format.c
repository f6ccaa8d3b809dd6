/* Laying out an empty heap.
 *
 *   | header | descriptors | annexes | padding | pages |
 *
 * Both tables start at the page that holds the header, so a block's page always has an entry
 * before it for pim_span_open to read. */
#include "../core/make.h"
#include "span.h"

/* Each kind that an arena uses holds a page or more. With less room than this for each arena, they
 * could hold all the pages while few blocks are live, so a small heap has fewer arenas: one below
 * 368 KB, and 16 at 2 MiB. */
#define BYTES_BESIDE_ARENAS (256u << 10)
#define BYTES_AN_ARENA (112 << 10)

PIM_HAL_STATE layout_t pim_layout;
PIM_HAL_STATE pim_arena_t pim_arenas[PIM_HAL_TASKLETS];
PIM_HAL_STATE uint8_t pim_class_kinds[PIM_MAX_CLASS_BYTES / PIM_GRAIN_BYTES];

/* The shapes of the classes follow these, once the classes are known. */
PIM_HAL_STATE pim_shape_t pim_shapes[PIM_KINDS] = {
    [PIM_KIND_NONE] = {.reach = 0},
    [PIM_KIND_LARGE] = {.reach = 1},
    [PIM_KIND_TWO_THIRDS] = {TWO_THIRDS_BYTES / PIM_GRAIN_BYTES, 2 * TWO_THIRDS_BYTES + 1,
                             .last_slot = 2, .pages = 2, .shift = 3, .inverse = 253},
    [PIM_KIND_PAGE] = {PAGE_GRAINS, .reach = 1, .pages = 1, .shift = 12, .inverse = 1},
    [PIM_KIND_PAGE_AND_A_HALF] = {MAX_SLOT_BYTES / PIM_GRAIN_BYTES, MAX_SLOT_BYTES + 1,
                                  .last_slot = 1, .pages = 3, .shift = 11, .inverse = 171},
};

const uint32_t pim_design_id = PIM_DESIGN_FAST;

#define AS_ELEMENT(bytes) bytes,
const uint16_t pim_design_size_classes[] = {PIM_EACH_DEFAULT_CLASS(AS_ELEMENT) 0};

uint32_t pim_design_metadata_bytes(uint32_t base, uint32_t size)
{
    uint32_t end_page = page_of(base + size);
    uint32_t bytes = (uint32_t)sizeof(pim_header_t) +
                     (end_page - page_of(base)) * (DESCRIPTOR_BYTES + ANNEX_BYTES);
    return pages_for(base + bytes) < end_page ? bytes : 0;
}

static inline void set_shape(pim_shape_t *shape, uint32_t bytes)
{
    uint32_t shift = lowest_bit(bytes);
    shape->inverse = pim_inverse_of((uint8_t)(bytes >> shift));
    shape->shift = (uint8_t)shift;
    shape->grains = (uint16_t)(bytes / PIM_GRAIN_BYTES);
    shape->pages = 1;
    /* It counts the slots, since a division would link more code than this whole function. The poke
     * keeps the compiler from turning the loop into one. */
    uint32_t slot = 0;
    uint32_t offset = 0;
    do {
        offset += bytes;
        pim_hal_poke(&shape->last_slot, (uint8_t)++slot);
    } while (offset <= PIM_PAGE_BYTES - 2 * bytes);
    shape->reach = (uint16_t)(offset + 1);
}

/* Gives a kind to each of the header's classes, and then to each power of two above them. */
static inline void set_classes(void)
{
    uint32_t kind = PIM_KIND_FIRST_CLASS;
    for (uint32_t size = PIM_GRAIN_BYTES; size <= PIM_MAX_CLASS_BYTES; size += PIM_GRAIN_BYTES) {
        uint32_t listed = pim_heap.size_classes[kind - PIM_KIND_FIRST_CLASS];
        pim_class_kinds[size / PIM_GRAIN_BYTES - 1] = (uint8_t)kind;
        if (listed != 0 ? size == listed : pim_hal_popcount(size) == 1) {
            set_shape(shape_of(kind++), size > PIM_MIN_SLOT_BYTES ? size : PIM_MIN_SLOT_BYTES);
        }
    }
}

/* The tasklets that get no arena of their own start as guests, of each arena in turn. */
PIM_INLINE void share_arenas(void)
{
    const pim_tasklet_arenas_t *host = pim_arenas_of;
    int32_t room = (int32_t)(pim_heap.size - pim_min(pim_heap.size, BYTES_BESIDE_ARENAS));
    uint32_t id = 0;
    do {
        pim_arena_t *own = NULL;
        if (room >= 0) {
            own = &pim_arenas[id];
            own->id = (uint8_t)id;
            own->next_page = (uint16_t)first_page();
            pim_layout.arenas = (uint8_t)(id + 1);
        }
        pim_arenas_of[id] = (pim_tasklet_arenas_t){own, room >= 0 ? own : (host++)->last_freed_in};
        room -= BYTES_AN_ARENA;
    } while (++id != pim_hal_program_tasklets());
}

PIM_HAL_SMALL void pim_fast_configure(void)
{
    pim_heap_clear(pim_arenas, sizeof pim_arenas);
    pim_heap_clear(pim_pool, sizeof pim_pool);
    pim_heap_clear(&pim_pool_counts, sizeof pim_pool_counts);
    uint32_t header_page = page_of(pim_heap.base);
    uint32_t metadata_end = pim_heap.base + pim_heap.metadata_bytes;
    uint32_t end_page = page_of(pim_heap.base + pim_heap.size);
    pim_layout.first_page = (uint16_t)page_of(pim_round_up(metadata_end, PIM_PAGE_BYTES));
    pim_layout.end_page = (uint16_t)end_page;
    pim_layout.pages = (uint16_t)(end_page - first_page());
    pim_layout.descriptors = pim_heap_metadata() - header_page * DESCRIPTOR_BYTES;
    pim_layout.annexes = descriptor_address(end_page) - header_page * ANNEX_BYTES;
    pim_layout.few_pages = (uint8_t)(page_of(pim_heap.size) / 256);
    share_arenas();
    set_classes();
}

void pim_design_open(void)
{
    pim_pool_counts.fewest_pages = pim_pool_counts.free_pages;
    pim_hal_store(&pim_served.bytes, address_of(pim_layout.pages));
}

void pim_design_format(void)
{
    pim_fast_configure();
    /* While the pool is empty, its bitmap is 2 KB of zeros to write from. */
    pim_heap_fill(pim_heap.base, pim_heap.metadata_bytes, pim_pool, PIM_HAL_DMA_MAX_BYTES);
    pool_give(first_page(), pim_layout.end_page);
    pim_heap_mark_made();
    pim_design_open();
}

PIM_HAL_NOINLINE pim_status_t pim_init_unfilled(__mram_ptr void *base, uint32_t size,
                                                const uint16_t *classes, pim_prefill_t prefill)
{
    return pim_heap_make(base, size, classes, prefill);
}

PIM_HAL_SMALL void pim_design_close(void)
{
    pim_hal_store(&pim_served.bytes, 0);
    pim_heap_clear(pim_arenas_of, sizeof pim_arenas_of);
}

/* Fills the run of each class in each arena, from at most half of the heap. */
PIM_HAL_SMALL void pim_design_prefill(void)
{
    uint32_t keep_free = (pim_pool_counts.free_pages + 1u) / 2;
    request_t request = {PIM_KIND_FIRST_CLASS, 1};
    const pim_tasklet_arenas_t *arenas = pim_arenas_of;
    while (arenas->own != NULL && pim_pool_counts.free_pages > keep_free) {
        enter_as_guest(arenas->own);
        (void)pim_fast_take(arenas->own, &request); /* and then puts that first slot back */
        pim_bin_t *bin = pim_bin_of(arenas->own, request.kind);
        bin->run_grains = (uint16_t)(bin->run_grains + shape_of(request.kind)->grains);
        if (request.kind++ == last_kind()) {
            request.kind = PIM_KIND_FIRST_CLASS;
            arenas++;
        }
    }
}
