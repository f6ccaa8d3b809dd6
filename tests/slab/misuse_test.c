/* Users' bugs with slabs under config.check_blocks, and failing an allocation. */
#include "support/test.h"

#include <pim_slab.h>
#include <stdio.h>
#include <string.h>

#define SIZE 24u
#define BYTES PIM_SLAB_BYTES(SIZE, 100)
#define OTHERS_AT (64u << 10)
#define HEAP_AT (1u << 20)

PIM_SLAB_DEFINE(nodes, SIZE);
PIM_SLAB_DEFINE(others, SIZE);

typedef enum {
    NO_BUG,
    DMA_OVERFLOW,
    DMA_NEXT_NODE,
    DMA_AFTER_FREE,
    DOUBLE_FREE,
    INTERIOR_FREE,
    OTHER_SLAB,
    HEAP_BLOCK,
    WILD_FREE,
    FREE_AFTER_DETACH,
    OVERWRITTEN_WHILE_STORED
} bug_t;

static uint8_t *mram;
static uint8_t *base;
static uint8_t *node;
static int allocation_line;

static int create_checked_dpu(void **state)
{
    *state = pim_emu_create(&(pim_emu_config_t){.junk_bytes = HEAP_AT, .check_blocks = true});
    mram = *state != NULL ? pim_emu_mram(*state) : NULL;
    return *state == NULL;
}
#define CHECKED_TEST(test)                                                                         \
    cmocka_unit_test_setup_teardown(test, create_checked_dpu, destroy_test_dpu)

static void start(void *range)
{
    base = range;
    assert_int_equal(pim_slab_init(&nodes, base, BYTES), PIM_OK);
    assert_int_equal(pim_slab_init(&others, mram + OTHERS_AT, BYTES), PIM_OK);
    allocation_line = __LINE__, node = pim_slab_alloc(&nodes);
    for (int more = 0; more < 40; more++) {
        assert_non_null(pim_slab_alloc(&nodes));
    }
}

static void overwrite_free_nodes(void)
{
    (void)pim_slab_detach(&nodes);
    memset(base + PIM_SLAB_HEADER_BYTES, 1, BYTES - PIM_SLAB_HEADER_BYTES);
    (void)pim_slab_attach(&nodes, base);
}

static int commit(uint32_t tasklet, void *context)
{
    __attribute__((aligned(8))) uint8_t buffer[2 * SIZE] = {0};
    bug_t bug = *(bug_t *)context;
    (void)tasklet;
    if (bug == DMA_AFTER_FREE || bug == DOUBLE_FREE) {
        pim_slab_free(&nodes, node);
        (void)pim_slab_alloc(&nodes); /* would get the same node, but for the quarantine */
    } else if (bug == FREE_AFTER_DETACH) {
        (void)pim_slab_detach(&nodes);
    } else if (bug == OVERWRITTEN_WHILE_STORED) {
        overwrite_free_nodes();
    } else if (bug == HEAP_BLOCK || bug == WILD_FREE) {
        pim_slab_free(&nodes, bug == HEAP_BLOCK ? pim_malloc(SIZE) : mram + HEAP_AT - 8);
    }
    if (bug != DOUBLE_FREE) {
        pim_emu_mram_write(buffer, bug == DMA_NEXT_NODE ? node + SIZE : node,
                           bug == DMA_OVERFLOW ? SIZE + 8 : SIZE);
    }
    pim_slab_free(bug == OTHER_SLAB ? &others : &nodes, bug == INTERIOR_FREE ? node + 8 : node);
    return 0;
}

static const char *report_of(pim_emu_t *dpu, bug_t bug)
{
    assert_int_equal(pim_emu_launch(dpu, commit, &bug, NULL),
                     bug == NO_BUG ? PIM_EMU_OK : PIM_EMU_FAULT);
    return pim_emu_fault(dpu);
}

static void init_heap(void)
{
    assert_int_equal(pim_init(&(pim_config_t){.base = mram + HEAP_AT, .size = HEAP_AT}), PIM_OK);
}

static void each_bug_is_named_in_the_bank_and_in_a_block(void **state)
{
    static const struct {
        bug_t bug;
        bool names_allocation;
        const char *text;
    } cases[] = {
        {NO_BUG, false, ""},
        {DMA_OVERFLOW, true, "overflow: DMA write of 32 bytes"},
        {DMA_NEXT_NODE, true, "0 bytes past the end of the 24-byte block"},
        {DMA_AFTER_FREE, true, "use after free: DMA write"},
        {DOUBLE_FREE, true, "double free: pim_slab_free"},
        {INTERIOR_FREE, true, "8 bytes into the 24-byte block"},
        {OTHER_SLAB, true, "24-byte node of another slab"},
        {HEAP_BLOCK, false, "24-byte block of the heap"},
        {WILD_FREE, false, "which is in no block"},
        {FREE_AFTER_DETACH, false, "neither initialised nor attached"},
        {OVERWRITTEN_WHILE_STORED, false, "was overwritten"},
    };
    for (size_t index = 0; index < 2 * COUNT(cases); index++) {
        pim_emu_reload(*state, 0);
        init_heap();
        start(index % 2 != 0 ? pim_malloc(BYTES) : mram);
        const char *report = report_of(*state, cases[index / 2].bug);
        assert_contains(report, cases[index / 2].text);
#ifdef HAVE_SOURCE_LINES
        char place[32];
        (void)snprintf(place, sizeof place, "misuse_test.c:%d)", allocation_line);
        assert_contains(report, cases[index / 2].names_allocation ? place : "");
#endif
    }
}

static void attach_knows_which_nodes_are_live(void **state)
{
    start(mram);
    uint8_t *live = node;
    uint8_t *freed = pim_slab_alloc(&nodes);
    pim_slab_free(&nodes, freed);
    assert_int_equal(pim_slab_detach(&nodes), PIM_OK);
    pim_emu_reload(*state, 2);
    assert_int_equal(pim_slab_attach(&nodes, mram), PIM_OK);
    node = freed;
    assert_contains(report_of(*state, DOUBLE_FREE), "invalid free");
    node = live;
    assert_contains(report_of(*state, DMA_OVERFLOW), "an earlier program");
    (void)report_of(*state, NO_BUG);
}

static int fill_block(uint32_t tasklet, void *block)
{
    __attribute__((aligned(8))) uint8_t buffer[2048] = {0};
    (void)tasklet;
    pim_emu_mram_write(buffer, block, sizeof buffer);
    return 0;
}

static void a_range_that_is_used_anew_is_no_longer_a_slab(void **state)
{
    start(mram + HEAP_AT + HEAP_AT / 2);
    init_heap();
    start(pim_malloc(BYTES));
    pim_reset();
    for (void *block; (block = pim_malloc(BYTES)) != NULL;) {
        assert_launch(*state, fill_block, block, (pim_emu_launch_t){0});
    }
}

static int open_and_allocate(uint32_t tasklet, void *range)
{
    (void)tasklet;
    return (range != NULL && pim_slab_init(&nodes, range, BYTES) != PIM_OK) ||
           pim_slab_alloc(&nodes) == NULL;
}

/* With a NULL range, the slab is open already. */
static void assert_overlaps(pim_emu_t *dpu, void *range)
{
    assert_int_equal(pim_emu_launch(dpu, open_and_allocate, range, NULL), PIM_EMU_FAULT);
    assert_contains(pim_emu_fault(dpu), "overlaps the heap");
}

static void a_slab_in_the_heaps_own_memory_is_named(void **state)
{
    start(mram + HEAP_AT + HEAP_AT / 2);
    init_heap();
    assert_overlaps(*state, NULL);
    assert_overlaps(*state, pim_malloc(BYTES - 8));
    start(pim_malloc(BYTES));
    assert_int_equal(pim_free(base), PIM_OK);
    assert_overlaps(*state, NULL);

    start(pim_malloc(BYTES));
    assert_int_equal(pim_detach(), PIM_OK);
    assert_int_equal(pim_attach(&(pim_config_t){.base = mram + HEAP_AT}), PIM_OK);
    assert_launch(*state, open_and_allocate, NULL, (pim_emu_launch_t){0});
    assert_overlaps(*state, mram + HEAP_AT - 64);
    assert_overlaps(*state, mram + HEAP_AT);
}

static void checks_cost_no_node(void **state)
{
    (void)state;
    start(mram);
    pim_slab_free(&nodes, node);
    uint32_t count = 40;
    while (pim_slab_alloc(&nodes) != NULL) {
        count++;
    }
    assert_int_equal(count, (BYTES - PIM_SLAB_HEADER_BYTES) / SIZE);
}

static void an_allocation_can_be_made_to_fail(void **state)
{
    assert_int_equal(pim_slab_init(&nodes, NULL, BYTES), PIM_OK);
    pim_emu_fail_allocation(*state, 2);
    assert_non_null(pim_slab_alloc(&nodes));
    assert_null(pim_slab_alloc(&nodes));
    assert_non_null(pim_slab_alloc(&nodes));
    assert_int_equal(pim_emu_counters(*state).allocations, 3);
}

static void one_dpu_at_a_time_has_a_slab(void **state)
{
    start(mram);
    pim_emu_t *second = pim_emu_create(NULL);
    assert_contains(report_of(second, DOUBLE_FREE), "another DPU has this slab");
    pim_emu_act_as(*state, 0);
    assert_int_equal(pim_slab_detach(&nodes), PIM_OK);
    pim_emu_act_as(second, 0);
    assert_int_equal(pim_slab_init(&nodes, NULL, BYTES), PIM_OK);
    pim_emu_reload(*state, 0);
    assert_in_range((uint8_t *)pim_slab_alloc(&nodes) - pim_emu_mram(second), 1, BYTES);
    pim_emu_destroy(second);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHECKED_TEST(each_bug_is_named_in_the_bank_and_in_a_block),
        CHECKED_TEST(attach_knows_which_nodes_are_live),
        CHECKED_TEST(a_range_that_is_used_anew_is_no_longer_a_slab),
        CHECKED_TEST(a_slab_in_the_heaps_own_memory_is_named),
        CHECKED_TEST(checks_cost_no_node),
        CHECKED_TEST(one_dpu_at_a_time_has_a_slab),
        DPU_TEST(an_allocation_can_be_made_to_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
