/* Looking at a heap: its invariants, its blocks and its totals. */
#include "heap.h"

/* The header in MRAM follows every change of the one in WRAM, so a difference is a stray write by
 * the program. */
static PIM_HAL_NOINLINE bool header_intact(void)
{
    pim_header_t stored;
    pim_hal_read(pim_heap.base, &stored, sizeof stored);
    const uint8_t *found = (const uint8_t *)&stored;
    const uint8_t *expected = (const uint8_t *)&pim_heap;
    for (uint32_t index = 0; index < sizeof stored; index++) {
        if (found[index] != expected[index]) {
            return false;
        }
    }
    return true;
}

pim_status_t pim_check(void)
{
    pim_status_t status = pim_heap_status();
    if (status != PIM_OK) {
        return status;
    }
    return header_intact() && pim_design_check() ? PIM_OK : PIM_ERR_CORRUPT;
}

pim_status_t pim_walk(pim_visitor_t visit, void *context)
{
    pim_status_t status = pim_heap_status();
    if (status == PIM_OK) {
        pim_design_walk(visit, context);
    }
    return status;
}

static int count_block(__mram_ptr void *block, size_t usable_size, void *context)
{
    pim_stats_t *stats = context;
    (void)block;
    stats->live_blocks++;
    stats->live_bytes += (uint32_t)usable_size;
    return 0;
}

void pim_stats(pim_stats_t *out)
{
    *out = (pim_stats_t){0};
    if (pim_heap_status() == PIM_OK) {
        out->heap_bytes = pim_heap.size;
        out->metadata_bytes = pim_heap.metadata_bytes;
        pim_design_stats(out);
        pim_design_walk(count_block, out);
    }
}
