/* pim_inspect, on heaps of the design that this is linked with. */
#include "core/heap.h"
#include "support/heap.h"

#include <pim_inspect.h>
#include <string.h>

#define BASE (64 * KIB + 8)
#define HEAP_BYTES (512 * KIB)

static uint8_t *fill(pim_emu_t *dpu)
{
    uint8_t *heap = pim_emu_mram(dpu) + BASE;
    assert_int_equal(pim_init(&(pim_config_t){.base = heap, .size = HEAP_BYTES}), PIM_OK);
    pim_set_root(pim_malloc(16 * KIB));
    for (uint32_t index = 0; index < 10; index++) {
        memcpy(pim_malloc(index < 3 ? 256 : 32), "PIMH", 4);
    }
    return heap;
}

static void it_counts_what_the_heap_holds(void **state)
{
    uint8_t *heap = fill(*state);
    uint32_t root = (uint32_t)((uint8_t *)pim_root() - pim_emu_mram(*state));
    pim_trim_all();
    pim_stats_t stats = heap_stats();
    assert_int_equal(pim_detach(), PIM_OK);
    size_t offset = 0;
    assert_true(pim_find_heap(heap - 16, HEAP_BYTES, &offset));
    assert_int_equal(offset++, 16);
    assert_false(pim_find_heap(heap - 16, HEAP_BYTES, &offset));

    pim_inspection_t found;
    assert_int_equal(pim_inspect(heap, stats.metadata_bytes, &found), PIM_OK);
    assert_string_equal(found.design, DESIGN);
    assert_true(found.base == BASE && found.root == root && found.version == 1 && found.detached);
    assert_true(found.stats.free_bytes == stats.free_bytes && found.stats.live_blocks == 11);
    assert_int_equal(found.size_count, 3);
    assert_memory_equal(found.sizes, ((pim_size_use_t[]){{32, 7}, {256, 3}, {16 * KIB, 1}}),
                        3 * sizeof *found.sizes);
    assert_int_equal(found.page_count, HEAP_BYTES / PIM_PAGE_BYTES + 1);
    uint32_t live = 0;
    for (uint32_t page = 0; page < found.page_count; page++) {
        live += found.page_live_bytes[page];
    }
    assert_int_equal(live, stats.live_bytes);
    assert_int_equal(found.page_live_bytes[root / PIM_PAGE_BYTES - BASE / PIM_PAGE_BYTES + 1],
                     PIM_PAGE_BYTES);
    pim_inspection_free(&found);
    assert_int_equal(pim_attach(&(pim_config_t){.base = heap}), PIM_OK); /* it was left as it was */

    assert_int_equal(pim_suspend(), PIM_OK);
    offset = 0;
    assert_true(pim_find_heap(heap, HEAP_BYTES, &offset) && offset == 0);
    assert_int_equal(pim_inspect(heap, HEAP_BYTES, &found), PIM_OK);
    assert_true(found.version == 2 && found.detached && found.stats.live_blocks == 11);
    pim_inspection_free(&found);
    assert_int_equal(pim_resume(&(pim_config_t){.base = heap}), PIM_OK);
}

static void it_refuses_as_attach_does(void **state)
{
    pim_inspection_t found;
    uint8_t *heap = fill(*state);
    pim_header_t *header = (pim_header_t *)heap;
    if (strcmp(DESIGN, "fast") == 0) {
        assert_int_equal(pim_inspect(heap, HEAP_BYTES, &found), PIM_OK);
        /* The two classes' pages count whole. */
        assert_true(!found.detached && found.stats.live_bytes == 16 * KIB + 2 * PIM_PAGE_BYTES);
        pim_inspection_free(&found);
    } else {
        assert_int_equal(pim_inspect(heap, HEAP_BYTES, &found), PIM_ERR_HEAP_NOT_DETACHED);
    }
    assert_heap_holds(11); /* the caller's own heap goes on */
    assert_int_equal(pim_detach(), PIM_OK);
    assert_int_equal(pim_inspect(NULL, 0, &found), PIM_ERR_HEAP_ABSENT);
    assert_int_equal(pim_inspect(heap, sizeof *header, &found), PIM_ERR_HEAP_DAMAGED);
    header->base = UINT32_MAX;
    assert_int_equal(pim_inspect(heap, HEAP_BYTES, &found), PIM_ERR_HEAP_DAMAGED);
    header->version++;
    assert_int_equal(pim_inspect(heap, HEAP_BYTES, &found), PIM_ERR_HEAP_NEWER);
    assert_null(found.page_live_bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(it_counts_what_the_heap_holds),
        DPU_TEST(it_refuses_as_attach_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
