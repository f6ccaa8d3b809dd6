/* `fast` gives NULL only when there is no room, and wastes none in pim_realloc. */
#include "core/heap.h"
#include "support/heap.h"

#include <string.h>

#define PAGE PIM_PAGE_BYTES
#define TASKLETS 16u

static const size_t classes[] = {16,  24,  32,  56,  64,  96,  128,  136,  160,
                                 192, 256, 288, 408, 512, 680, 1024, 1360, 2048};
static void *blocks[MIB / 16];

static void a_large_block_takes_what_idle_tasklets_have_cached(void **state)
{
    static const size_t sizes[] = {16, 136, 2048, 2728, PAGE, PAGE, PAGE, 6144};
    pim_emu_reload(*state, TASKLETS);
    for (size_t alignment = 8; alignment <= 2 * PAGE; alignment *= 32) {
        init_heap(8 * MIB);
        uint32_t all = heap_stats().free_bytes - 2 * PAGE;
        for (uint32_t tasklet = 0; tasklet < TASKLETS; tasklet++) {
            pim_emu_act_as(*state, tasklet);
            for (size_t index = 0; index < COUNT(sizes); index++) {
                blocks[index] = pim_malloc(sizes[index]);
            }
            free_blocks(blocks, COUNT(sizes));
        }
        assert_true(heap_stats().largest_free_bytes < all);
        assert_non_null(pim_aligned_alloc(alignment, all));
        assert_heap_holds(1);
    }
}

static void every_tasklet_gets_every_class_from_a_small_heap(void **state)
{
    for (uint32_t tasklets = 8; tasklets <= 24; tasklets += 8) {
        for (uint32_t bytes = 256 * KIB; bytes <= 2 * MIB; bytes *= 2) {
            pim_emu_reload(*state, tasklets);
            init_heap(bytes);
            for (uint32_t call = 0; call < tasklets * COUNT(classes); call++) {
                pim_emu_act_as(*state, call % tasklets);
                assert_non_null(pim_malloc(classes[call / tasklets]));
            }
            assert_heap_holds(tasklets * COUNT(classes));
        }
    }
}

static void an_emptied_heap_holds_as_much_as_a_new_one(void **state)
{
    pim_emu_reload(*state, TASKLETS);
    for (uint32_t bytes = 128 * KIB; bytes <= 2 * MIB; bytes *= 4) {
        init_heap(bytes);
        size_t fresh = fill_heap(40, blocks, COUNT(blocks));
        pim_reset();
        for (uint32_t call = 0; call < TASKLETS * COUNT(classes); call++) {
            pim_emu_act_as(*state, call % TASKLETS);
            assert_int_equal(pim_free(pim_malloc(classes[call / TASKLETS])), PIM_OK);
        }
        assert_int_equal(fill_heap(40, blocks, COUNT(blocks)), fresh);
    }
}

static int take_a_share(uint32_t tasklet, void *size)
{
    (void)tasklet;
    return pim_malloc(*(size_t *)size) == NULL;
}

/* The shares fill the heap, so one stray hole between two of them would cost a tasklet its own. */
static void requests_at_one_moment_do_not_split_the_free_space(void **state)
{
    for (uint32_t tasklets = 2; tasklets <= 24; tasklets += 11) {
        for (uint64_t seed = 0; seed < 10; seed++) {
            pim_emu_reload(*state, tasklets);
            init_heap((uint32_t)(1 + seed) * MIB);
            size_t share = heap_stats().free_bytes / PAGE / tasklets * PAGE;
            assert_launch(*state, take_a_share, &share,
                          (pim_emu_launch_t){tasklets, PIM_EMU_SEEDED, .seed = seed});
        }
    }
}

static void a_heap_of_a_few_pages_serves_every_tasklet(void **state)
{
    pim_emu_reload(*state, 24);
    init_heap(16 * KIB);
    for (size_t size = 16; size <= 32; size += 8) {
        assert_launch(*state, take_a_share, &size,
                      (pim_emu_launch_t){24, PIM_EMU_SEEDED, .seed = size});
    }
    assert_heap_holds(3 * 24);
}

/* The arena must not take the end of a block that it never got for the place to look next. */
static void a_refused_request_of_any_size_changes_nothing(void **state)
{
    (void)state;
    init_heap(2 * MIB);
    uint32_t end_page = pim_hal_offset(pim_malloc(2 * PAGE)) / PAGE + 2;
    for (uint64_t size = 2 * MIB; size <= UINT32_MAX; size += size / 4) {
        assert_null(pim_malloc((size_t)size));
        assert_int_equal(pim_arenas_of[0].own->next_page, end_page);
    }
    assert_heap_holds(1);
}

static void single_pages_serve_an_arena_that_wants_a_batch(void **state)
{
    (void)state;
    init_heap(MIB);
    size_t count = fill_heap(PAGE, blocks, COUNT(blocks));
    for (size_t index = 0; index < count; index += 2) {
        assert_int_equal(pim_free(blocks[index]), PIM_OK);
    }
    pim_trim();
    assert_int_equal(fill_heap(2048, blocks, COUNT(blocks)), (count + 1) / 2 * 2);
}

static void a_full_heap_gives_any_larger_slot(void **state)
{
    static const size_t larger[] = {24, 680, 2728, PAGE, 6144};
    for (size_t index = 0; index < COUNT(larger); index++) {
        pim_emu_act_as(*state, 1);
        init_heap(128 * KIB);
        (void)fill_heap(larger[index], blocks, COUNT(blocks));
        void *spare = blocks[1];
        (void)fill_heap(1, blocks, COUNT(blocks));
        assert_int_equal(pim_free(spare), PIM_OK);
        pim_emu_act_as(*state, 0);
        assert_null(pim_malloc(larger[index] + 1));
        assert_ptr_equal(pim_malloc(8), spare);
        assert_int_equal(pim_check(), PIM_OK);
    }
}

static void a_larger_slot_is_given_only_if_it_is_aligned(void **state)
{
    (void)state;
    init_heap(128 * KIB);
    (void)fill_heap(136, blocks, COUNT(blocks));
    assert_int_equal(pim_free(blocks[1]), PIM_OK);
    assert_null(pim_aligned_alloc(64, 64));
    assert_ptr_equal(pim_aligned_alloc(8, 64), blocks[1]);
}

static void an_aligned_block_finds_the_only_place_that_fits(void **state)
{
    (void)state;
    init_heap(MIB);
    size_t count = fill_heap(PAGE, blocks, COUNT(blocks));
    uint8_t *wanted = NULL;
    for (size_t index = 0; index < count; index++) {
        uintptr_t page = (uintptr_t)blocks[index] / PAGE % 256;
        wanted = page == 200 ? blocks[index] : wanted;
        if (page % 4 == 1 || page % 4 == 2 || page == 200) {
            assert_int_equal(pim_free(blocks[index]), PIM_OK);
        }
    }
    assert_ptr_equal(pim_aligned_alloc(4 * PAGE, 2 * PAGE), wanted);
    assert_null(pim_aligned_alloc(4 * PAGE, 2 * PAGE));
}

static void custom_classes_leave_no_gap(void **state)
{
    uint16_t longest[PIM_MAX_SIZE_CLASSES + 1] = {0};
    for (uint16_t index = 0; index < PIM_MAX_SIZE_CLASSES; index++) {
        longest[index] = (uint16_t)(8 * (index + 1));
    }
    const uint16_t *lists[] = {(const uint16_t[]){8, 0}, (const uint16_t[]){24, 56, 136, 288, 0},
                               longest};
    const size_t last[] = {8, 288, 160};
    for (size_t list = 0; list < COUNT(lists); list++) {
        assert_int_equal(pim_init(&(pim_config_t){.size_classes = lists[list]}), PIM_OK);
        uint32_t live = 0;
        for (size_t size = last[list] + 1; size <= 2 * PAGE; size += 7, live++) {
            assert_in_range(pim_usable_size(pim_malloc(size)), size, 2 * size);
        }
        assert_int_equal(pim_detach(), PIM_OK);
        pim_emu_reload(*state, 0);
        assert_int_equal(pim_attach(NULL), PIM_OK);
        assert_heap_holds(live);
    }
}

static void a_class_of_8_does_not_hide_that_of_16(void **state)
{
    (void)state;
    assert_int_equal(
        pim_init(&(pim_config_t){.size = MIB, .size_classes = (const uint16_t[]){8, 0}}), PIM_OK);
    uint32_t all = heap_stats().free_bytes;
    assert_int_equal(pim_free(pim_malloc(16)), PIM_OK);
    void *block = pim_malloc(all);
    assert_non_null(block);
    assert_int_equal(pim_free(block), PIM_OK);
    (void)fill_heap(16, blocks, COUNT(blocks));
    assert_int_equal(pim_free(blocks[7]), PIM_OK);
    assert_ptr_equal(pim_malloc(8), blocks[7]);
}

static void a_shrunk_block_takes_what_a_new_one_would(void **state)
{
    static const size_t sizes[] = {24, 100, 2048, 2500, PAGE, 5000, 7000, 20000, 100000};
    (void)state;
    init_heap(MIB);
    for (size_t from = 0; from < COUNT(sizes); from++) {
        for (size_t to = 0; to < from; to++) {
            void *fresh = pim_malloc(sizes[to]);
            void *block = memset(pim_malloc(sizes[from]), 7, sizes[from]);
            block = pim_realloc(block, sizes[to]);
            assert_int_equal(pim_usable_size(block), pim_usable_size(fresh));
            assert_memory_equal(block, memset(fresh, 7, sizes[to]), sizes[to]);
            free_blocks((void *[]){fresh, block}, 2);
        }
    }
    assert_heap_empty();
}

static void a_shrink_never_moves_to_a_larger_block(void **state)
{
    (void)state;
    init_heap(128 * KIB);
    void *block = pim_malloc(64);
    (void)fill_heap(512, blocks, COUNT(blocks));
    void *spare = blocks[0];
    (void)fill_heap(1, blocks, COUNT(blocks));
    assert_int_equal(pim_free(spare), PIM_OK);
    assert_ptr_equal(pim_realloc(block, 8), block);
    assert_ptr_equal(pim_malloc(512), spare);
}

static void a_block_grows_into_its_neighbours(void **state)
{
    enum { BYTES = 5 * PAGE, BELOW = 1, ABOVE = 2 };
    (void)state;
    for (uint32_t sides = 1; sides <= (BELOW | ABOVE); sides++) {
        init_heap(256 * KIB);
        size_t count = fill_heap(BYTES, blocks, COUNT(blocks));
        uint32_t *block = blocks[5];
        for (uint32_t index = 0; index < BYTES / sizeof *block; index++) {
            block[index] = index;
        }
        free_blocks(&blocks[4], (sides & BELOW) != 0);
        free_blocks(&blocks[6], (sides & ABOVE) != 0);
        uint32_t freed = sides == (BELOW | ABOVE) ? 2 : 1;
        assert_null(pim_realloc(block, (freed + 1) * BYTES + 1));
        block = pim_realloc(block, (freed + 1) * BYTES);
        assert_ptr_equal(block, blocks[(sides & BELOW) != 0 ? 4 : 5]);
        for (uint32_t index = 0; index < BYTES / sizeof *block; index++) {
            assert_int_equal(block[index], index);
        }
        assert_heap_holds((uint32_t)count - freed);
    }
}

static void tasklets_in_turn_can_use_every_page(void **state)
{
    pim_emu_reload(*state, TASKLETS);
    assert_int_equal(pim_init(NULL), PIM_OK);
    for (size_t size = 7 * PAGE; size != 0; size = size != PAGE ? PAGE : 0) {
        for (uint32_t call = 0; pim_malloc(size) != NULL; call++) {
            pim_emu_act_as(*state, call % TASKLETS);
        }
        assert_true(heap_stats().largest_free_bytes < size);
    }
    assert_int_equal(heap_stats().live_bytes, heap_stats().footprint_bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(a_large_block_takes_what_idle_tasklets_have_cached),
        DPU_TEST(every_tasklet_gets_every_class_from_a_small_heap),
        DPU_TEST(an_emptied_heap_holds_as_much_as_a_new_one),
        DPU_TEST(requests_at_one_moment_do_not_split_the_free_space),
        DPU_TEST(a_heap_of_a_few_pages_serves_every_tasklet),
        DPU_TEST(a_refused_request_of_any_size_changes_nothing),
        DPU_TEST(single_pages_serve_an_arena_that_wants_a_batch),
        DPU_TEST(a_full_heap_gives_any_larger_slot),
        DPU_TEST(a_larger_slot_is_given_only_if_it_is_aligned),
        DPU_TEST(an_aligned_block_finds_the_only_place_that_fits),
        DPU_TEST(custom_classes_leave_no_gap),
        DPU_TEST(a_class_of_8_does_not_hide_that_of_16),
        DPU_TEST(a_shrunk_block_takes_what_a_new_one_would),
        DPU_TEST(a_shrink_never_moves_to_a_larger_block),
        DPU_TEST(a_block_grows_into_its_neighbours),
        DPU_TEST(tasklets_in_turn_can_use_every_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
