/* `sw`, `sw-lru` and `hwsw` against one plain buddy allocator, and so against each other. */
#include "core/heap.h"
#include "device/cam.h"
#include "platform/random.h"
#include "support/heap.h"

#include <pim_malloc_paper.h>
#include <string.h>

#define LEAVES 1024u
#define SLOTS 128u
#define STEPS 4000u

enum { FREE, SPLIT, FULL, USED };

/* For each page: the pages of the block that it is in, or 0. */
static uint32_t reference[LEAVES];

static void mark(uint32_t first, uint32_t pages, uint32_t value)
{
    for (uint32_t page = first; page < first + pages; page++) {
        reference[page] = value;
    }
}

static uint32_t free_among(uint32_t first, uint32_t pages)
{
    uint32_t count = 0;
    for (uint32_t page = first; page < first + pages; page++) {
        count += reference[page] == 0;
    }
    return count;
}

static uint32_t take_leftmost(uint32_t pages)
{
    for (uint32_t first = 0; first < LEAVES; first += pages) {
        if (free_among(first, pages) == pages) {
            mark(first, pages, pages);
            return first;
        }
    }
    return 0;
}

static void assert_same_tree(const uint8_t *nodes)
{
    uint32_t node = 1;
    for (uint32_t pages = LEAVES; pages != 0; pages /= 2) {
        for (uint32_t first = 0; first < LEAVES; first += pages, node++) {
            uint32_t vacant = free_among(first, pages);
            uint32_t due = vacant == pages ? FREE : vacant != 0 ? SPLIT : FULL;
            if (reference[first] >= pages) {
                due = reference[first] == pages ? USED : FREE;
            }
            assert_int_equal(nodes[node / 4] >> node % 4 * 2 & 3, due);
        }
    }
}

static void follow_reference(uint32_t cache_entries)
{
    pim_emu_t *dpu = pim_emu_create(
        &(pim_emu_config_t){.junk_bytes = TEST_JUNK_BYTES, .buddy_cache_entries = cache_entries});
    pim_random_t random = pim_random_seeded(1);
    uint32_t held[SLOTS] = {0};
    init_heap(LEAVES * PIM_PAGE_BYTES);
    memset(reference, 0, sizeof reference);
    uint32_t metadata_pages = (heap_stats().metadata_bytes + PIM_PAGE_BYTES - 1) / PIM_PAGE_BYTES;
    for (uint32_t pages = LEAVES; pages != 0; pages /= 2) {
        if ((metadata_pages & pages) != 0) {
            (void)take_leftmost(pages);
        }
    }
    for (uint32_t step = 0; step < STEPS; step++) {
        uint32_t *page = &held[pim_random_below(&random, SLOTS)];
        if (*page != 0) {
            assert_int_equal(pim_free(pim_hal_pointer(*page * PIM_PAGE_BYTES)), PIM_OK);
            mark(*page, reference[*page], 0);
            *page = 0;
        } else {
            uint32_t pages = 1u << pim_random_below(&random, 7);
            *page = take_leftmost(pages);
            assert_int_equal(pim_hal_offset(pim_malloc(pages * PIM_PAGE_BYTES)),
                             *page * PIM_PAGE_BYTES);
        }
    }
    assert_int_equal(pim_detach(), PIM_OK);
    assert_same_tree(pim_emu_mram(dpu) + sizeof(pim_header_t));
    pim_emu_destroy(dpu);
}

static void the_stored_tree_is_the_references(void **state)
{
    (void)state;
    follow_reference(1);
    follow_reference(PIM_CAM_DEFAULT_ENTRIES);
    follow_reference(PIM_CAM_MAX_ENTRIES);
}

static void a_hit_needs_no_lock_and_no_dma(void **state)
{
    assert_int_equal(initAllocator(PIM_DEFAULT_HEAP_BYTES, NULL), PIM_OK);
    assert_int_equal(heap_stats().footprint_bytes, PIM_EMU_MAX_TASKLETS * 8 * PIM_PAGE_BYTES);
    pim_emu_counters_t before = pim_emu_counters(*state);
    for (size_t size = 16; size <= 2048; size *= 2) {
        assert_non_null(pimMalloc(size));
    }
    pim_emu_counters_t after = pim_emu_counters(*state);
    assert_int_equal(after.locks, before.locks);
    assert_int_equal(after.dma_reads + after.dma_writes, before.dma_reads + before.dma_writes);
}

/* A prefilled page has 128 blocks of 32 B, so this fetches words but never goes to the tree. */
static int use_own_cache(uint32_t tasklet, void *context)
{
    void *blocks[100];
    int failures = 0;
    (void)tasklet, (void)context;
    for (size_t index = 0; index < COUNT(blocks); index++) {
        blocks[index] = pim_malloc(32);
        failures += pim_usable_size(blocks[index]) != 32;
    }
    for (size_t index = 0; index < COUNT(blocks); index++) {
        failures += pim_free(blocks[index]) != PIM_OK;
        failures += pim_free(blocks[index]) != PIM_ERR_DOUBLE_FREE;
    }
    return failures;
}

static void own_small_requests_and_frees_take_no_lock(void **state)
{
    assert_int_equal(pim_init(NULL), PIM_OK);
    pim_emu_counters_t before = pim_emu_counters(*state);
    assert_launch(*state, use_own_cache, NULL, (pim_emu_launch_t){16, PIM_EMU_SEEDED, .seed = 1});
    assert_int_equal(pim_emu_counters(*state).locks, before.locks);
    assert_heap_empty();
}

#define MAILBOXES 8u

/* Tasklet 0 frees into one page, and posts blocks of it for tasklet 1 to free. */
static int free_into_one_page(uint32_t tasklet, void *context)
{
    void **mailboxes = context;
    int failures = 0;
    for (uint32_t round = 0; round < 100000; round++) {
        for (volatile uint32_t delay = tasklet * round % 200; delay != 0; delay--) {
        }
        void *posted = tasklet == 0 ? pim_malloc(32) : NULL;
        void *found = __atomic_exchange_n(&mailboxes[round % MAILBOXES], posted, __ATOMIC_SEQ_CST);
        failures += pim_free(found) != PIM_OK;
        failures += tasklet == 0 && pim_free(pim_malloc(32)) != PIM_OK;
    }
    return failures;
}

/* Only free-running threads can show a load that passes a store. */
static void an_owner_and_a_visitor_exclude_each_other(void **state)
{
    void *mailboxes[MAILBOXES] = {NULL};
    init_heap(MIB);
    assert_launch(*state, free_into_one_page, mailboxes,
                  (pim_emu_launch_t){.tasklets = 2, .schedule = PIM_EMU_THREADS});
    free_blocks(mailboxes, MAILBOXES);
    assert_heap_empty();
}

static void a_shrink_gives_memory_back(void **state)
{
    (void)state;
    init_heap(MIB);
    void *block = pim_malloc(64 * KIB);
    for (size_t size = 8 * KIB; size >= 16; size /= 2) {
        block = pim_realloc(block, size);
        assert_int_equal(heap_stats().live_bytes, size);
    }
    assert_ptr_equal(pim_realloc(block, 1), block);
}

static void the_papers_calls_take_its_class_list(void **state)
{
    (void)state;
    assert_int_equal(initAllocator(MIB, (const int[]){65536 + 16, 0}), PIM_ERR_SIZE_CLASSES);
    assert_int_equal(initAllocator(-1, NULL), PIM_ERR_HEAP_RANGE);
    assert_int_equal(initAllocator(MIB, (const int[]){40, 72, 0}), PIM_OK);
    void *block = pimMalloc(41);
    assert_int_equal(pim_usable_size(block), 72);
    assert_int_equal(pimFree(block), PIM_OK);
    assert_heap_empty();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stored_tree_is_the_references),
        DPU_TEST(a_hit_needs_no_lock_and_no_dma),
        DPU_TEST(own_small_requests_and_frees_take_no_lock),
        DPU_TEST(an_owner_and_a_visitor_exclude_each_other),
        DPU_TEST(a_shrink_gives_memory_back),
        DPU_TEST(the_papers_calls_take_its_class_list),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
