/* What pim_malloc.h promises, one call at a time. */
#include "support/heap.h"

#include <string.h>

#define SMALL_HEAP (128 * KIB)

static const size_t sizes[] = {1, 8, 16, 24, 57, 136, 288, 2048, 2049, 4096, 5000, 6145, 20000};
static void *blocks[SMALL_HEAP / 8];

static void assert_bytes(const uint8_t *start, uint8_t value, size_t count)
{
    assert_true(count == 0 || (start[0] == value && memcmp(start, start + 1, count - 1) == 0));
}

static void without_a_heap_every_call_declines(void **state)
{
    uint8_t *somewhere = pim_emu_mram(*state) + 2 * MIB;
    pim_trim();
    pim_trim_all();
    pim_reset();
    assert_null(pim_malloc(8));
    assert_null(pim_calloc(1, 8));
    assert_null(pim_realloc(somewhere, 8));
    assert_null(pim_aligned_alloc(64, 8));
    assert_null(pim_root());
    assert_int_equal(pim_usable_size(somewhere), 0);
    assert_int_equal(pim_free(NULL), PIM_OK);
    assert_int_equal(pim_free(somewhere), PIM_ERR_NO_HEAP);
    assert_int_equal(pim_check(), PIM_ERR_NO_HEAP);
    assert_int_equal(pim_walk(NULL, NULL), PIM_ERR_NO_HEAP);
    assert_int_equal(pim_detach(), PIM_ERR_NO_HEAP);
    assert_int_equal(heap_stats().heap_bytes, 0);
}

static void a_bad_configuration_changes_nothing(void **state)
{
    uint8_t *mram = pim_emu_mram(*state);
    uint16_t too_many[PIM_MAX_SIZE_CLASSES + 2] = {0};
    for (uint16_t index = 0; index <= PIM_MAX_SIZE_CLASSES; index++) {
        too_many[index] = (uint16_t)(8 * (index + 1));
    }
    const struct {
        pim_config_t config;
        pim_status_t status;
    } cases[] = {
        {{.size = 64}, PIM_ERR_HEAP_TOO_SMALL},
        {{.base = mram + 1, .size = 3}, PIM_ERR_HEAP_TOO_SMALL},
        {{.size = PIM_EMU_MRAM_BYTES + 1}, PIM_ERR_HEAP_RANGE},
        {{.base = mram + 40 * MIB}, PIM_ERR_HEAP_RANGE},
        {{.base = mram + 8, .size = UINT32_MAX}, PIM_ERR_HEAP_RANGE},
        {{.base = mram + PIM_EMU_MRAM_BYTES + 8}, PIM_ERR_HEAP_RANGE},
        {{.size_classes = (const uint16_t[]){0}}, PIM_ERR_SIZE_CLASSES},
        {{.size_classes = (const uint16_t[]){12, 0}}, PIM_ERR_SIZE_CLASSES},
        {{.size_classes = (const uint16_t[]){32, 32, 0}}, PIM_ERR_SIZE_CLASSES},
        {{.size_classes = (const uint16_t[]){32, 2056, 0}}, PIM_ERR_SIZE_CLASSES},
        {{.size_classes = too_many}, PIM_ERR_SIZE_CLASSES},
        {{.prefill = (pim_prefill_t)3}, PIM_ERR_CONFIG},
    };
    init_heap(SMALL_HEAP);
    assert_non_null(pim_malloc(8));
    uint64_t writes = pim_emu_counters(*state).dma_writes;
    for (size_t index = 0; index < COUNT(cases); index++) {
        assert_int_equal(pim_init(&cases[index].config), cases[index].status);
    }
    assert_int_equal(pim_emu_counters(*state).dma_writes, writes);
    assert_heap_holds(1);
}

static void the_default_heap_and_the_whole_bank_work(void **state)
{
    (void)state;
    assert_int_equal(pim_init(NULL), PIM_OK);
    assert_int_equal(heap_stats().heap_bytes, PIM_DEFAULT_HEAP_BYTES);
    init_heap(PIM_EMU_MRAM_BYTES);
    size_t count = fill_heap(MIB, blocks, COUNT(blocks));
    assert_in_range(count, 62, 63);
    free_blocks(blocks, count);
    assert_heap_empty();
}

static void a_heap_keeps_inside_any_range(void **state)
{
    const uint32_t ranges[][2] = {
        {1, 20000}, {4096, 16 * KIB}, {12345, 100001}, {PIM_EMU_MRAM_BYTES - 70003, 70003}};
    for (size_t index = 0; index < COUNT(ranges); index++) {
        uint32_t start = ranges[index][0];
        uint32_t size = ranges[index][1];
        uint32_t before = start < 8 * KIB ? start : 8 * KIB;
        uint32_t after = start + size < PIM_EMU_MRAM_BYTES ? 8 * KIB : 0;
        uint8_t *base = pim_emu_mram(*state) + start;
        memset(base - before, 0xa5, before + size + after);
        assert_int_equal(pim_init(&(pim_config_t){.base = base, .size = size}), PIM_OK);
        pim_trim_all();
        size_t count = fill_heap(56, blocks, COUNT(blocks));
        assert_int_not_equal(count, 0);
        for (size_t block = 0; block < count; block++) {
            memset(blocks[block], 0xff, pim_usable_size(blocks[block]));
        }
        free_blocks(blocks, count);
        assert_heap_empty();
        assert_bytes(base - before, 0xa5, before);
        assert_bytes(base + size, 0xa5, after);
    }
}

static void no_size_wraps(void **state)
{
    (void)state;
    const size_t huge[] = {MIB, PIM_EMU_MRAM_BYTES, UINT32_MAX - 7, SIZE_MAX / 2 + 9, SIZE_MAX};
    init_heap(MIB);
    void *block = pim_malloc(40);
    for (size_t index = 0; index < COUNT(huge); index++) {
        assert_null(pim_malloc(huge[index]));
        assert_null(pim_calloc(huge[index], 2));
        assert_null(pim_calloc(2, huge[index]));
        assert_null(pim_aligned_alloc(8192, huge[index]));
        assert_null(pim_realloc(block, huge[index]));
    }
    assert_null(pim_calloc(65536, 65537));
    assert_null(pim_malloc(0));
    assert_null(pim_calloc(0, 8));
    assert_null(pim_aligned_alloc(64, 0));
    assert_heap_holds(1);
    assert_null(pim_realloc(block, 0));
    assert_heap_empty();
}

static void aligned_blocks_are_aligned(void **state)
{
    uint8_t *mram = pim_emu_mram(*state);
    assert_int_equal(pim_init(&(pim_config_t){.base = mram + 5000, .size = 4 * MIB}), PIM_OK);
    for (size_t alignment = 1; alignment <= 64 * KIB; alignment *= 2) {
        for (size_t index = 0; index < COUNT(sizes); index++) {
            blocks[index] = pim_aligned_alloc(alignment, sizes[index]);
            assert_true(pim_usable_size(blocks[index]) >= sizes[index]);
            assert_int_equal((size_t)((uint8_t *)blocks[index] - mram) % alignment, 0);
            assert_int_equal((uintptr_t)blocks[index] % alignment, 0);
        }
        free_blocks(blocks, COUNT(sizes));
    }
    assert_null(pim_aligned_alloc(0, 8));
    assert_null(pim_aligned_alloc(24, 8));
    assert_null(pim_aligned_alloc(8 * MIB, 8));
    assert_null(pim_aligned_alloc(SIZE_MAX / 2 + 1, 8));
    assert_heap_empty();
}

static void realloc_stays_in_place_where_it_can(void **state)
{
    (void)state;
    init_heap(MIB);
    for (size_t index = 0; index < COUNT(sizes); index++) {
        void *block = pim_realloc(NULL, sizes[index]);
        assert_ptr_equal(pim_realloc(block, pim_usable_size(block)), block);
        assert_int_equal(pim_free(block), PIM_OK);
    }
    assert_heap_empty();
}

static void assert_refused(void *pointer, pim_status_t status)
{
    assert_int_equal(pim_free(pointer), status);
    assert_int_equal(pim_usable_size(pointer), 0);
    assert_null(pim_realloc(pointer, 64));
}

static void bad_frees_change_nothing_on_any_tasklet(void **state)
{
    uint8_t *mram = pim_emu_mram(*state);
    init_heap(MIB);
    for (uint32_t round = 0; round < 4 * COUNT(sizes); round++) {
        size_t size = sizes[round / 4];
        pim_emu_act_as(*state, 0);
        uint8_t *kept = pim_malloc(size);
        uint8_t *freed = pim_malloc(size);
        pim_emu_act_as(*state, round & 1);
        assert_int_equal(pim_free(freed), PIM_OK);
        pim_emu_act_as(*state, round >> 1 & 1);
        assert_refused(freed, PIM_ERR_DOUBLE_FREE);
        assert_refused(kept + 1, PIM_ERR_INVALID_POINTER);
        assert_refused(kept + 8, PIM_ERR_INVALID_POINTER);
        assert_refused(kept + pim_usable_size(kept) - 8, PIM_ERR_INVALID_POINTER);
        assert_refused(mram + 8, PIM_ERR_FOREIGN_POINTER);
        assert_refused(mram + MIB, PIM_ERR_FOREIGN_POINTER);
        assert_refused(blocks, PIM_ERR_FOREIGN_POINTER);
        assert_heap_holds(1);
        assert_int_equal(pim_free(kept), PIM_OK);
    }
    assert_heap_empty();
}

static void a_full_heap_reuses_a_freed_block(void **state)
{
    for (size_t index = 0; index < COUNT(sizes); index++) {
        init_heap(SMALL_HEAP);
        size_t count = fill_heap(sizes[index], blocks, COUNT(blocks));
        for (uint32_t tasklet = 2; tasklet-- > 0;) {
            pim_emu_act_as(*state, tasklet);
            assert_int_equal(pim_free(blocks[count / 2]), PIM_OK);
            blocks[count / 2] = pim_malloc(sizes[index]);
            assert_non_null(blocks[count / 2]);
        }
        memset(blocks[0], 0x5a, sizes[index]);
        assert_null(pim_realloc(blocks[0], SMALL_HEAP / 2));
        assert_bytes(blocks[0], 0x5a, sizes[index]);
        assert_non_null(blocks[0] = pim_realloc(blocks[0], 1));
        free_blocks(blocks, count);
        assert_heap_empty();
    }
}

static void freed_memory_merges_and_serves_any_tasklet(void **state)
{
    for (uint32_t freer = 0; freer < 2; freer++) {
        pim_emu_act_as(*state, 0);
        init_heap(SMALL_HEAP);
        uint32_t largest = heap_stats().largest_free_bytes;
        size_t count = fill_heap(64, blocks, COUNT(blocks));
        pim_emu_act_as(*state, freer);
        free_blocks(blocks, count);
        assert_non_null(pim_malloc(largest));
        assert_heap_holds(1);
    }
}

/* Each block lies just below the one freed before it, also across the end of a page. */
static void neighbours_may_be_freed_downwards(void **state)
{
    (void)state;
    for (size_t size = 512; size <= PIM_PAGE_BYTES; size *= 2) {
        init_heap(SMALL_HEAP);
        size_t count = fill_heap(size, blocks, COUNT(blocks));
        while (count != 0) {
            assert_int_equal(pim_free(blocks[--count]), PIM_OK);
            assert_heap_holds((uint32_t)count);
        }
        assert_heap_empty();
    }
}

typedef struct {
    uint32_t visits_left;
    const uint8_t *end;
} walk_t;

static int visit_in_order(void *block, size_t usable_size, void *context)
{
    walk_t *walk = context;
    assert_true((const uint8_t *)block >= walk->end);
    walk->end = (const uint8_t *)block + usable_size;
    return --walk->visits_left == 0;
}

static void walk_stats_and_reset_agree(void **state)
{
    init_heap(MIB);
    uint32_t free_bytes = heap_stats().free_bytes;
    size_t bytes = 0;
    for (size_t index = 0; index < COUNT(sizes); index++) {
        bytes += pim_usable_size(blocks[index] = pim_malloc(sizes[index]));
    }
    pim_stats_t stats = heap_stats();
    assert_int_equal(stats.live_bytes, bytes);
    assert_int_equal(stats.free_bytes + stats.footprint_bytes, free_bytes);
    assert_in_range(stats.footprint_bytes, bytes, stats.peak_footprint_bytes);
    assert_int_not_equal(stats.backend_calls, 0);
    for (uint32_t limit = 1; limit <= COUNT(sizes) + 1; limit++) {
        walk_t walk = {limit, pim_emu_mram(*state)};
        assert_int_equal(pim_walk(visit_in_order, &walk), PIM_OK);
        assert_int_equal(walk.visits_left, limit > COUNT(sizes));
    }
    pim_set_root(blocks[3]);
    assert_ptr_equal(pim_root(), blocks[3]);
    pim_reset();
    assert_null(pim_root());
    assert_int_equal(heap_stats().peak_footprint_bytes, 0);
    assert_heap_empty();
}

static int init_and_allocate(uint32_t tasklet, void *after_barrier)
{
    (void)tasklet;
    if (after_barrier != NULL) {
        pim_emu_barrier();
    }
    return pim_init(NULL) != PIM_OK || pim_malloc(64) == NULL;
}

static int init_in_turn(uint32_t tasklet, void *context)
{
    (void)context;
    pim_status_t status = PIM_OK;
    for (uint32_t turn = 0; turn < 4; turn++) {
        status = turn == tasklet ? pim_init(&(pim_config_t){.size = MIB}) : status;
        pim_emu_barrier();
    }
    return (int)status;
}

static void pim_init_on_every_tasklet_is_named(void **state)
{
    for (uint64_t seed = 0; seed < 8; seed++) {
        pim_emu_launch_t launch = {.tasklets = 16, .schedule = PIM_EMU_SEEDED, .seed = seed};
        void *after_barrier = seed % 2 != 0 ? state : NULL;
        assert_int_equal(pim_emu_launch(*state, init_and_allocate, after_barrier, &launch),
                         PIM_EMU_FAULT);
        assert_contains(pim_emu_fault(*state), "pim_init, pim_attach and pim_recover are for one");
        assert_launch(*state, init_in_turn, NULL, launch);
    }
}

static void every_status_has_its_own_name(void **state)
{
    (void)state;
    assert_string_equal(pim_status_name(PIM_OK), "PIM_OK");
    assert_string_equal(pim_status_name(PIM_ERR_DOUBLE_FREE), "PIM_ERR_DOUBLE_FREE");
    assert_string_equal(pim_status_name(PIM_ERR_HEAP_NOT_DETACHED), "PIM_ERR_HEAP_NOT_DETACHED");
    assert_string_equal(pim_status_name(PIM_ERR_INTERRUPTED), "PIM_ERR_INTERRUPTED");
    assert_string_equal(pim_status_name((pim_status_t)99), "unknown status");
    assert_string_equal(pim_status_name((pim_status_t)16), "unknown status");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(without_a_heap_every_call_declines),
        DPU_TEST(a_bad_configuration_changes_nothing),
        DPU_TEST(the_default_heap_and_the_whole_bank_work),
        DPU_TEST(a_heap_keeps_inside_any_range),
        DPU_TEST(no_size_wraps),
        DPU_TEST(aligned_blocks_are_aligned),
        DPU_TEST(realloc_stays_in_place_where_it_can),
        DPU_TEST(bad_frees_change_nothing_on_any_tasklet),
        DPU_TEST(a_full_heap_reuses_a_freed_block),
        DPU_TEST(freed_memory_merges_and_serves_any_tasklet),
        DPU_TEST(neighbours_may_be_freed_downwards),
        DPU_TEST(walk_stats_and_reset_agree),
        DPU_TEST(pim_init_on_every_tasklet_is_named),
        cmocka_unit_test(every_status_has_its_own_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
