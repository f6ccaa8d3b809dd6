#include "heap.h"

void init_heap(uint32_t size)
{
    assert_int_equal(pim_init(&(pim_config_t){.size = size, .prefill = PIM_PREFILL_OFF}), PIM_OK);
}

pim_stats_t heap_stats(void)
{
    pim_stats_t stats;
    pim_stats(&stats);
    return stats;
}

void assert_heap_holds(uint32_t blocks)
{
    assert_int_equal(pim_check(), PIM_OK);
    assert_int_equal(heap_stats().live_blocks, blocks);
}

void assert_heap_empty(void)
{
    assert_heap_holds(0);
    pim_trim_all();
    assert_heap_holds(0);
    assert_int_equal(heap_stats().footprint_bytes, 0);
}

size_t fill_heap(size_t size, void **blocks, size_t room)
{
    size_t count = 0;
    for (void *block; (block = pim_malloc(size)) != NULL; count++) {
        assert_true(count < room);
        blocks[count] = block;
    }
    return count;
}

void free_blocks(void **blocks, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        assert_int_equal(pim_free(blocks[index]), PIM_OK);
    }
}
