/* Laying out an empty heap.
 *
 *   | header | descriptors | annexes | padding | pages |
 *
 * Both tables start at the page that holds the header, so a block's page always has an entry
 * before it for lock_span to read. */
#include "pool.h"
#include "span.h"

#define BATCH_SHARE_SHIFT 7u /* a batch is at most 1/128 of the heap, and one page more */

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
    fast()->slot_limit = 0;
    fast()->bytes = 0;
    fast()->tasklets = 0;
}

/* The kinds above the classes. The low bits of a size are its span's pages after the first. */
static const uint16_t other_kinds[] = {TWO_THIRDS_BYTES | 1, PIM_PAGE_BYTES, MAX_SLOT_BYTES | 2, 0};

static void set_shape(kind_t *shape, uint32_t size, uint32_t pages)
{
    uint32_t slot_bytes = size > MIN_SLOT_BYTES ? size : MIN_SLOT_BYTES;
    uint32_t slots = (pages << PIM_PAGE_SHIFT) / slot_bytes;
    uint32_t shift = lowest_bit(slot_bytes);
    uint32_t odd = slot_bytes >> shift;
    uint32_t inverse = 3 * odd ^ 2; /* right in 5 bits; a step of Newton's method doubles that */
    shape->slot_bytes = (uint16_t)slot_bytes;
    shape->slot_area = (uint16_t)(slots * slot_bytes);
    shape->last_slot = (uint8_t)(slots - 1);
    shape->pages = (uint8_t)pages;
    shape->shift = (uint8_t)shift;
    shape->inverse = (uint8_t)(inverse * (2 - odd * inverse));
}

/* Goes through the requests in ascending order, and moves on when one fills its kind. */
static void configure_kinds(void)
{
    fast()->kinds[KIND_LARGE].slot_bytes = fast()->kinds[KIND_LARGE].slot_area = 1;
    const uint16_t *sizes = pim_heap.size_classes;
    uint32_t kind = KIND_FIRST_CLASS;
    uint32_t entry = 0;
    do {
        fast()->kind_of[entry++] = (uint8_t)kind;
        if (entry == *sizes >> PIM_GRAIN_SHIFT) {
            set_shape(&fast()->kinds[kind++], entry << PIM_GRAIN_SHIFT,
                      1 + *sizes % PIM_GRAIN_BYTES);
            if (*++sizes == 0) {
                sizes = other_kinds;
                kind = KIND_TWO_THIRDS;
            }
        }
    } while (entry != sizeof fast()->kind_of);
}

PIM_HAL_SMALL void pim_fast_configure(void)
{
    uint8_t *byte = (uint8_t *)(fast() + 1);
    do { /* an assignment would need memset */
        *--byte = 0;
    } while (byte != (uint8_t *)fast());
    uint32_t table_page = pim_heap.base >> PIM_PAGE_SHIFT;
    uint32_t first = pages_for(pim_heap.base + pim_heap.metadata_bytes);
    uint32_t end = (pim_heap.base + pim_heap.size) >> PIM_PAGE_SHIFT;
    fast()->slot_limit = MAX_SLOT_BYTES;
    fast()->start = first << PIM_PAGE_SHIFT;
    fast()->bytes = (end - first) << PIM_PAGE_SHIFT;
    fast()->descriptors = pim_heap_metadata() - table_page * DESCRIPTOR_BYTES;
    fast()->annexes = descriptor_address(end) - table_page * ANNEX_BYTES;
    fast()->tasklets = pim_hal_program_tasklets();
    fast()->max_reach = pim_min((end - first) >> BATCH_SHARE_SHIFT, WORD_BITS - 1);
    fast()->pool.lowest = fast()->free_pages;
    fast()->pool.last = &fast()->free_pages[(end - 1) / WORD_BITS];
    configure_kinds();
}

/* While the pool's bitmap is empty, it is 2 KB of zeros to write from. */
static void clear_tables(void)
{
    uint32_t address = pim_heap_metadata();
    uint32_t left = pim_heap.metadata_bytes - (uint32_t)sizeof pim_heap;
    do {
        uint32_t step = pim_min(left, PIM_HAL_DMA_MAX_BYTES);
        pim_hal_write(fast()->free_pages, address, step);
        address += step;
        left -= step;
    } while (left != 0);
}

/* Gives each run a span of one page, from at most half of the heap. */
static void prefill(uint32_t pages)
{
    uint32_t id = 0;
    uint32_t kind = KIND_FIRST_CLASS;
    for (; pages > 1; pages -= 2) {
        pim_hal_store(&run_of(&fast()->arenas[id], kind)->next, pim_fast_refill(id, kind, 1));
        if (pim_heap.size_classes[++kind - KIND_FIRST_CLASS] == 0) {
            kind = KIND_FIRST_CLASS;
            if (++id == fast()->tasklets) {
                return;
            }
        }
    }
}

PIM_HAL_SMALL void pim_design_format(void)
{
    pim_fast_configure();
    clear_tables();
    uint32_t pages = fast()->bytes >> PIM_PAGE_SHIFT;
    pool_flip(first_page(), pages);
    if (pim_heap.prefill == PIM_PREFILL_ON) {
        prefill(pages);
    }
}
