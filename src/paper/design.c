/* What core/heap.h asks of a design, for all four of the paper's.
 *
 *   | header | nodes | the front end's table | padding | blocks | */
#include "../core/make.h"
#include "../core/persist.h"
#include "buddy.h"

#define FORMAT_BYTES 128u

const uint16_t pim_design_size_classes[] = {16, 32, 64, 128, 256, 512, 1024, 2048, 0};

static uint32_t leaf_bytes(void)
{
    return 1u << pim_front_leaf_shift;
}

/* Two nodes of two bits for each leaf. */
static uint32_t node_bytes(uint32_t size)
{
    return pim_round_up(1u << shift_for(size) >> pim_front_leaf_shift >> 1, PIM_GRAIN_BYTES);
}

uint32_t pim_design_metadata_bytes(uint32_t base, uint32_t size)
{
    if (size < PIM_PAGE_BYTES) {
        return 0;
    }
    uint32_t end = (base + size) & ~(leaf_bytes() - 1);
    uint32_t pages = (end >> PIM_PAGE_SHIFT) - (base >> PIM_PAGE_SHIFT);
    uint32_t bytes =
        (uint32_t)sizeof(pim_header_t) + node_bytes(size) + pages * pim_front_bytes_a_page;
    return pim_round_up(base + bytes, leaf_bytes()) + PIM_PAGE_BYTES <= end ? bytes : 0;
}

static PIM_HAL_SMALL void configure(void)
{
    uint32_t start = pim_round_up(pim_heap.base + pim_heap.metadata_bytes, leaf_bytes());
    pim_buddy = (buddy_t){
        .start = start,
        .bytes = ((pim_heap.base + pim_heap.size) & ~(leaf_bytes() - 1)) - start,
        .root_shift = shift_for(pim_heap.size),
        .nodes = pim_heap_metadata(),
        .nodes_end = pim_heap_metadata() + node_bytes(pim_heap.size),
    };
    pim_tree_in_use = 0;
    pim_nodes_drop();
    pim_front_configure();
}

void pim_design_format(void)
{
    static const PIM_HAL_DMA_ALIGNED uint8_t zeros[FORMAT_BYTES];
    configure();
    pim_heap_fill(pim_heap.base, pim_heap.metadata_bytes, zeros, FORMAT_BYTES);
    pim_buddy_reserve();
    if (pim_heap.prefill != PIM_PREFILL_OFF) {
        pim_front_prefill();
    }
    pim_heap_mark_made();
    pim_design_open();
}

PIM_HAL_NOINLINE pim_status_t pim_init_unfilled(__mram_ptr void *base, uint32_t size,
                                                const uint16_t *classes, pim_prefill_t prefill)
{
    return pim_heap_make(base, size, classes, prefill);
}

void pim_design_prefill(void)
{
}

void pim_design_open(void)
{
    pim_hal_store(&pim_served.bytes, pim_buddy.bytes);
    pim_hal_store(&pim_served.class_limit, pim_buddy.class_limit);
}

/* In this order, a fault in between leaves no block that could not be freed. */
void pim_design_close(void)
{
    pim_hal_store(&pim_served.class_limit, 0);
    pim_hal_store(&pim_served.bytes, 0);
}

/* A buddy block has no neighbours but its buddy. */
uint32_t pim_design_spread(uint32_t block, uint32_t usable_size, uint32_t size)
{
    (void)block, (void)usable_size, (void)size;
    return 0;
}

/* A block of the tree is aligned to its size; a custom size class need not be. */
uint32_t pim_design_alloc_aligned(uint32_t alignment, uint32_t size)
{
    uint32_t bytes = size > alignment ? size : alignment;
    if (pim_hal_peek(&pim_served.bytes) == 0) {
        return 0;
    }
    uint32_t block = pim_buddy_allocate(bytes);
    if (block == 0) {
        pim_trim();
        block = pim_buddy_allocate(bytes);
    }
    return block;
}

/* A block that would be half empty moves to a smaller one, if there is one. */
bool pim_design_resize(uint32_t block, uint32_t usable_size, uint32_t size)
{
    (void)block;
    return size <= usable_size && size > usable_size / 2;
}

/* Fills in the free and largest-free fields, and gives the bytes in use. */
static PIM_HAL_SMALL uint32_t measure(pim_stats_t *out)
{
    for (uint32_t address = pim_buddy.start; buddy_covers(address);) {
        buddy_block_t block = pim_buddy_survey(address);
        uint32_t bytes = 1u << block.shift;
        if (block.state == NODE_FREE) {
            out->free_bytes += bytes;
            if (bytes > out->largest_free_bytes) {
                out->largest_free_bytes = bytes;
            }
        }
        address += bytes;
    }
    return pim_buddy.bytes - out->free_bytes;
}

void pim_design_stats(pim_stats_t *out)
{
    out->footprint_bytes = measure(out);
    out->peak_footprint_bytes = pim_buddy.peak_bytes;
    out->backend_calls = pim_buddy.calls;
}

bool pim_design_check(void)
{
    pim_stats_t stats = {0};
    bool sound = pim_buddy_sound() && measure(&stats) == pim_buddy.used_bytes && pim_front_sound();
    buddy_lock();
    pim_nodes_drop(); /* what a damaged tree left there */
    buddy_unlock();
    return sound;
}

void pim_design_walk(pim_visitor_t visit, void *context)
{
    for (uint32_t address = pim_buddy.start; buddy_covers(address);) {
        buddy_block_t block = pim_buddy_survey(address);
        uint32_t bytes = 1u << block.shift;
        if (block.state == NODE_USED && pim_front_walk(address, bytes, visit, context) != 0) {
            return;
        }
        address += bytes;
    }
}

void pim_design_store(void)
{
    pim_trim_all();
    buddy_lock();
    pim_nodes_flush();
    buddy_unlock();
}

/* The tree's latest changes are in WRAM alone, so after a fault MRAM may show a live block as free.
 */
pim_status_t pim_design_load(void)
{
    pim_stats_t stats = {0};
    if (pim_heap.state == PIM_HEAP_ATTACHED) {
        return PIM_ERR_NOT_RECOVERABLE;
    }
    if (pim_heap.state == PIM_HEAP_SUSPENDED &&
        pim_heap.parked.checksum != pim_heap_mix_metadata(0, &pim_heap)) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    configure();
    if (!pim_buddy_sound()) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    pim_buddy.used_bytes = pim_buddy.peak_bytes = measure(&stats);
    if (!pim_front_adoptable()) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    pim_heap_mark_attached();
    pim_front_adopt();
    return PIM_OK;
}

/* The paper has no quick way to hand a heap over, so these two do all the work of the slow one. */

pim_status_t pim_suspend(void)
{
    pim_status_t status = pim_heap_status();
    if (status == PIM_OK) {
        pim_design_store();
        pim_design_close();
        pim_heap.parked.checksum = pim_heap_mix_metadata(0, &pim_heap);
        pim_heap_mark_suspended();
    }
    return status;
}

pim_status_t pim_resume(const pim_config_t *config)
{
    return pim_heap_resume(config, pim_design_load);
}
