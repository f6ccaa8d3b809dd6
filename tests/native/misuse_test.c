/* Users' bugs under config.check_blocks, and failing an allocation. */
#include "support/heap.h"

#include <stdio.h>

#define SIZE 20u

typedef enum {
    NO_BUG,
    DMA_OVERFLOW,
    DMA_UNDERFLOW,
    DMA_AFTER_FREE,
    DMA_AFTER_REALLOC,
    DMA_AFTER_RESET,
    DOUBLE_FREE,
    INTERIOR_FREE
} bug_t;

static uint8_t *block;
static int allocation_line;

static int create_checked_dpu(void **state)
{
    *state = pim_emu_create(&(pim_emu_config_t){.junk_bytes = MIB, .check_blocks = true});
    return *state == NULL;
}

static int make_block(uint32_t tasklet, void *context)
{
    (void)tasklet, (void)context;
    allocation_line = __LINE__, block = pim_malloc(SIZE);
    return block == NULL || pim_malloc(SIZE) == NULL;
}

static int commit(uint32_t tasklet, void *context)
{
    bug_t bug = *(bug_t *)context;
    __attribute__((aligned(8))) uint8_t buffer[1024] = {0};
    if (tasklet == 0) {
        return 0;
    }
    if (bug == DMA_AFTER_FREE || bug == DOUBLE_FREE) {
        (void)pim_free(block);
        (void)pim_malloc(SIZE); /* would get the same address, but for the quarantine */
    } else if (bug == DMA_AFTER_REALLOC) {
        (void)pim_realloc(block, SIZE + 1);
    } else if (bug == DMA_AFTER_RESET) {
        pim_reset();
    }
    if (bug != DOUBLE_FREE) {
        pim_emu_mram_write(buffer, bug == DMA_UNDERFLOW ? block - 8 : block,
                           bug == DMA_OVERFLOW ? sizeof buffer : 24);
    }
    return pim_free(bug == INTERIOR_FREE ? block + 8 : block) != PIM_OK;
}

static const char *report_of(pim_emu_t *dpu, bug_t bug)
{
    pim_emu_launch_t launch = {.tasklets = 2, .schedule = PIM_EMU_SEEDED};
    assert_int_equal(pim_emu_launch(dpu, commit, &bug, &launch),
                     bug == NO_BUG ? PIM_EMU_OK : PIM_EMU_FAULT);
    return pim_emu_fault(dpu);
}

static void start(pim_emu_t *dpu)
{
    init_heap(256 * KIB);
    assert_launch(dpu, make_block, NULL, (pim_emu_launch_t){0});
}

static void each_bug_is_reported_with_its_block(void **state)
{
    const char *const reports[][2] = {
        [DMA_OVERFLOW] = {"tasklet 1: heap overflow: DMA write of 1024", "0 bytes past the end"},
        [DMA_UNDERFLOW] = {"heap overflow", "8 bytes before the 20-byte block"},
        [DMA_AFTER_FREE] = {"use after free", "freed by tasklet 1"},
        [DMA_AFTER_REALLOC] = {"use after free", "freed by tasklet 1"},
        [DMA_AFTER_RESET] = {"use after free", "freed by tasklet 1"},
        [DOUBLE_FREE] = {"double free: pim_free of the 20-byte block", "freed by tasklet 1"},
        [INTERIOR_FREE] = {"invalid free", "8 bytes into the 20-byte block"},
    };
    for (bug_t bug = DMA_OVERFLOW; bug <= INTERIOR_FREE; bug++) {
        start(*state);
        const char *report = report_of(*state, bug);
        assert_contains(report, reports[bug][0]);
        assert_contains(report, reports[bug][1]);
        assert_contains(report, "allocated by tasklet 0");
#ifdef HAVE_SOURCE_LINES
        char place[32];
        (void)snprintf(place, sizeof place, "misuse_test.c:%d)", allocation_line);
        assert_contains(report, place);
        assert_contains(report, "at commit (");
#endif
    }
    start(*state);
    assert_string_equal(report_of(*state, NO_BUG), "");
    assert_heap_holds(1);
}

static void an_attached_heap_is_checked_too(void **state)
{
    start(*state);
    assert_int_equal(pim_detach(), PIM_OK);
    assert_int_equal(pim_attach(NULL), PIM_OK);
    assert_contains(report_of(*state, DMA_OVERFLOW), "allocated by an earlier program");
    assert_contains(report_of(*state, DOUBLE_FREE), "double free");
}

static void checking_gives_way_on_a_full_heap(void **state)
{
    (void)state;
    init_heap(256 * KIB);
    uint32_t largest = heap_stats().largest_free_bytes;
    assert_int_equal(pim_free(pim_calloc(3, 100)), PIM_OK);
    uint8_t *all = pim_malloc(largest);
    assert_non_null(all);
    all[largest - 1] = 7;
    assert_null(pim_realloc(all, 2 * largest));
    assert_int_equal(all[largest - 1], 7);
    assert_int_equal(pim_free(all), PIM_OK);
    assert_heap_empty();
}

static void the_nth_allocation_fails_once(void **state)
{
    init_heap(256 * KIB);
    for (uint32_t nth = 1; nth <= 4; nth++) {
        void *old = pim_malloc(8);
        pim_emu_fail_allocation(*state, nth);
        assert_null(pim_malloc(0));
        assert_int_equal(pim_malloc(8) == NULL, nth == 1);
        assert_int_equal(pim_calloc(2, 8) == NULL, nth == 2);
        assert_int_equal(pim_realloc(old, 9000) == NULL, nth == 3);
        assert_int_equal(pim_aligned_alloc(64, 8) == NULL, nth == 4);
    }
    assert_int_equal(pim_emu_counters(*state).allocations, 20);
    assert_heap_holds(13);
}

/* Tasklet 0 makes a heap of `*size` bytes, unless that is 0. Nobody waits for it. */
static int allocate_at_once(uint32_t tasklet, void *size)
{
    if (tasklet == 0 && *(uint32_t *)size != 0) {
        (void)pim_init(&(pim_config_t){.size = *(uint32_t *)size});
    }
    return pim_malloc(SIZE) == NULL;
}

static uint32_t preempt_the_first(uint32_t runnable, uint32_t last, void *context)
{
    (void)runnable, (void)context;
    return last == PIM_EMU_NO_TASKLET ? 0 : 1;
}

static void a_missing_heap_is_named(void **state)
{
    assert_int_equal(pim_emu_launch(*state, allocate_at_once, &(uint32_t){0}, NULL),
                     PIM_EMU_FAILED);
    assert_contains(pim_emu_fault(*state), "there was no heap");
    assert_int_equal(pim_emu_launch(*state, allocate_at_once, &(uint32_t){8}, NULL),
                     PIM_EMU_FAILED);
    assert_contains(pim_emu_fault(*state), "opening the heap gave PIM_ERR_");

    pim_emu_launch_t launch = {
        .tasklets = 2, .schedule = PIM_EMU_CHOSEN, .choose = preempt_the_first};
    assert_int_equal(pim_emu_launch(*state, allocate_at_once, &(uint32_t){MIB}, &launch),
                     PIM_EMU_FAULT);
    assert_contains(pim_emu_fault(*state), "tasklet 1: the heap is used while tasklet 0 is still");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(each_bug_is_reported_with_its_block, create_checked_dpu,
                                        destroy_test_dpu),
        cmocka_unit_test_setup_teardown(an_attached_heap_is_checked_too, create_checked_dpu,
                                        destroy_test_dpu),
        cmocka_unit_test_setup_teardown(checking_gives_way_on_a_full_heap, create_checked_dpu,
                                        destroy_test_dpu),
        cmocka_unit_test_setup_teardown(a_missing_heap_is_named, create_checked_dpu,
                                        destroy_test_dpu),
        DPU_TEST(the_nth_allocation_fails_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
