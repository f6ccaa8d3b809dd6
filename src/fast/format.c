/* Laying out an empty heap.
 *
 *   | header | descriptors | annexes | padding | pages |
 *
 * Both tables start at the page that holds the header, so a block's page always has an entry
 * before it for lock_slot to read. */
#include "pool.h"
#include "span.h"

#define MAX_BATCH_SHIFT 5u   /* one word of the pool's bitmap */
#define BATCH_SHARE_SHIFT 7u /* a batch is at most 1/128 of the heap */

PIM_HAL_STATE fast_t pim_fast;

const uint32_t pim_design_id = PIM_DESIGN_FAST;

/* Powers of two, the sizes that DPU programs are known to ask for (24, 56, 136, 288), and in the
 * gaps sizes that leave little of a page over. Each class in use costs every tasklet a page. */
const uint16_t pim_design_size_classes[] = {16,  24,  32,  56,  64,  96,   128,  136,  160, 192,
                                            256, 288, 408, 512, 680, 1024, 1360, 2048, 0};

static uint32_t table_entries(uint32_t base, uint32_t size)
{
    return ((base + size) >> PIM_PAGE_SHIFT) - (base >> PIM_PAGE_SHIFT);
}

uint32_t pim_design_metadata_bytes(uint32_t base, uint32_t size)
{
    uint32_t bytes = (uint32_t)sizeof(pim_header_t) +
                     table_entries(base, size) * (DESCRIPTOR_BYTES + ANNEX_BYTES);
    return pages_for(base + bytes) < (base + size) >> PIM_PAGE_SHIFT ? bytes : 0;
}

void pim_design_close(void)
{
    pim_fast.bin_limit = 0;
    pim_fast.bytes = 0;
    pim_fast.tasklets = 0;
}

/* Gives a kind the requests of up to `size` bytes. Later calls take the smaller ones away again. */
static PIM_HAL_NOINLINE void add_kind(uint32_t kind, uint32_t size, uint32_t pages)
{
    for (uint32_t entry = 0; entry != size >> PIM_GRAIN_SHIFT; entry++) {
        pim_fast.bin_of[entry] = (uint8_t)(kind - KIND_FIRST_BIN);
    }
    uint32_t slot_bytes = size > MIN_SLOT_BYTES ? size : MIN_SLOT_BYTES;
    uint32_t slots = (pages << PIM_PAGE_SHIFT) / slot_bytes;
    kind_t *shape = &pim_fast.kinds[kind];
    shape->reciprocal = ((PIM_GRAIN_BYTES << RECIPROCAL_SHIFT) - 1) / slot_bytes + 1;
    shape->slot_area = (uint16_t)(slots * slot_bytes);
    shape->slots = (uint16_t)slots;
    for (arena_t *arena = pim_fast.arenas; arena != pim_fast.arenas + PIM_HAL_TASKLETS; arena++) {
        bin_of_kind(arena, kind)->slot_bytes = (uint16_t)slot_bytes;
    }
}

static void configure_kinds(void)
{
    pim_fast.kinds[KIND_LARGE] = (kind_t){.reciprocal = 1, .slots = 1}; /* only offset 0 divides */
    add_kind(KIND_PAGE_AND_A_HALF, MAX_SLOT_BYTES, 3);
    add_kind(KIND_PAGE, PIM_PAGE_BYTES, 1);
    add_kind(KIND_TWO_THIRDS, TWO_THIRDS_BYTES, 2);
    for (uint32_t index = PIM_MAX_SIZE_CLASSES; index-- != 0;) {
        if (pim_heap.size_classes[index] != 0) {
            add_kind(KIND_FIRST_CLASS + index, pim_heap.size_classes[index], 1);
        }
    }
}

void pim_fast_configure(void)
{
    for (uint8_t *byte = (uint8_t *)&pim_fast; byte != (uint8_t *)(&pim_fast + 1); byte++) {
        *byte = 0; /* an assignment would need memset */
    }
    uint32_t table_page = pim_heap.base >> PIM_PAGE_SHIFT;
    uint32_t first = pages_for(pim_heap.base + pim_heap.metadata_bytes);
    uint32_t end = (pim_heap.base + pim_heap.size) >> PIM_PAGE_SHIFT;
    pim_fast.bin_limit = MAX_SLOT_BYTES;
    pim_fast.start = first << PIM_PAGE_SHIFT;
    pim_fast.bytes = (end - first) << PIM_PAGE_SHIFT;
    pim_fast.descriptors = pim_heap_metadata() - table_page * DESCRIPTOR_BYTES;
    pim_fast.annexes = descriptor_address(end) - table_page * ANNEX_BYTES;
    pim_fast.tasklets = pim_hal_program_tasklets();
    pim_fast.max_batch_shift =
        pim_min(WORD_BITS - pim_hal_clz((end - first) >> (BATCH_SHARE_SHIFT + 1)), MAX_BATCH_SHIFT);
    pim_fast.pool.lowest = (end + WORD_BITS - 1) / WORD_BITS;
    pim_fast.pool.end = pim_fast.pool.lowest;
    pim_fast.pool.used_pages = end - first;
    for (uint32_t id = 0; id < PIM_HAL_TASKLETS; id++) {
        arena_t *arena = &pim_fast.arenas[id];
        pim_fast.arena_of[id] = arena;
        arena->id = (uint8_t)id;
        arena->guard = (uint8_t)(POOL_LOCK + 1 + id % ARENA_GUARDS);
    }
    configure_kinds();
}

/* While the pool's bitmap is empty, it is 2 KB of zeros to write from. */
static void clear_tables(void)
{
    uint32_t end = pim_heap.base + pim_heap.metadata_bytes;
    for (uint32_t address = pim_heap_metadata(); address < end; address += PIM_HAL_DMA_MAX_BYTES) {
        pim_hal_write(pim_fast.free_pages, address, pim_min(end - address, PIM_HAL_DMA_MAX_BYTES));
    }
}

/* Gives each run a whole span, from at most half of the heap. */
static void prefill(void)
{
    for (uint32_t id = 0; id < pim_fast.tasklets; id++) {
        arena_t *arena = pim_fast.arena_of[id];
        for (uint32_t kind = KIND_FIRST_CLASS; pim_heap.size_classes[kind - KIND_FIRST_CLASS] != 0;
             kind++) {
            if (pim_fast.pool.used_pages >= pim_fast.bytes >> (PIM_PAGE_SHIFT + 1)) {
                return;
            }
            bin_t *bin = bin_of_kind(arena, kind);
            pim_hal_store(&bin->next, pim_fast_refill(arena, bin, kind, true));
        }
    }
}

void pim_design_format(void)
{
    pim_fast_configure();
    clear_tables();
    pim_fast_pool_give(first_page(), pim_fast.pool.used_pages);
    pim_fast.pool.peak_pages = 0;
    if (pim_heap.prefill == PIM_PREFILL_ON) {
        prefill();
    }
}
