/* What pim_slab.h promises, call by call, and the stored form. argv[1] is a stored slab. */
#include "model.h"
#include "support/test.h"

#include <string.h>

#define SIZE 136u
#define BASE 4096u
#define NODES 100u
#define BYTES (PIM_SLAB_HEADER_BYTES + NODES * SIZE)

PIM_SLAB_DEFINE(nodes, SIZE);
static PIM_SLAB_DEFINE(leaves, 24);

static const char *image_path;

static uint8_t *at(void **state, uint32_t offset)
{
    return pim_emu_mram(*state) + offset;
}

static uint32_t drain(pim_slab_t *slab, void **taken)
{
    uint32_t count = 0;
    for (void *node; (node = pim_slab_alloc(slab)) != NULL; count++) {
        if (taken != NULL) {
            taken[count] = node;
        }
    }
    return count;
}

static void a_slab_out_of_use_has_no_nodes(void **state)
{
    for (int round = 0; round < 3; round++) {
        assert_null(pim_slab_alloc(&nodes));
        assert_null(pim_slab_root(&nodes));
        assert_false(pim_slab_owns(&nodes, at(state, BASE + SIZE)));
        assert_false(pim_slab_owns(&nodes, NULL));
        pim_slab_free(&nodes, NULL);
        pim_slab_trim(&nodes);
        assert_int_equal(pim_slab_detach(&nodes), PIM_ERR_NO_SLAB);

        assert_int_equal(pim_slab_init(&nodes, at(state, BASE), BYTES), PIM_OK);
        pim_slab_set_root(&nodes, pim_slab_alloc(&nodes));
        if (round == 0) {
            assert_int_equal(pim_slab_detach(&nodes), PIM_OK);
        } else {
            pim_emu_reload(*state, 0);
        }
    }
}

static void init_writes_only_the_header_of_any_range(void **state)
{
    assert_int_equal(pim_slab_init(&nodes, NULL, PIM_EMU_MRAM_BYTES), PIM_OK);
    assert_int_equal(pim_emu_counters(*state).dma_write_bytes, PIM_SLAB_HEADER_BYTES);
    assert_true(pim_slab_owns(&nodes, at(state, PIM_SLAB_HEADER_BYTES)));

    uint32_t last = PIM_EMU_MRAM_BYTES - SIZE;
    void *number =
        (void *)(uintptr_t)(last - PIM_SLAB_HEADER_BYTES); /* as a DPU program gives it */
    assert_int_equal(pim_slab_init(&nodes, number, PIM_SLAB_HEADER_BYTES + SIZE), PIM_OK);
    assert_ptr_equal(pim_slab_alloc(&nodes), at(state, last));
    assert_null(pim_slab_alloc(&nodes));

    pim_slab_t *huge = define_slab(20u << 20, 64);
    assert_int_equal(pim_slab_init(huge, NULL, PIM_EMU_MRAM_BYTES), PIM_OK);
    assert_int_equal(drain(huge, NULL), 3);
}

static void bad_sizes_and_ranges_change_nothing(void **state)
{
    static const uint32_t shapes[][2] = {{0, 16}, {4, 16}, {20, 16}, {64u << 20, 16}, {~7u, 16},
                                         {8, 0},  {8, 1},  {8, 12},  {8, 128}};
    static const uint32_t ranges[][2] = {{BASE + 4, BYTES},
                                         {BASE, 0},
                                         {BASE, PIM_SLAB_HEADER_BYTES + SIZE - 1},
                                         {BASE, UINT32_MAX},
                                         {8, PIM_EMU_MRAM_BYTES},
                                         {PIM_EMU_MRAM_BYTES, BYTES}};
    assert_int_equal(pim_slab_init(&nodes, at(state, BASE), BYTES), PIM_OK);
    uint64_t writes = pim_emu_counters(*state).dma_writes;
    for (size_t index = 0; index < COUNT(shapes); index++) {
        pim_slab_t *slab = define_slab(shapes[index][0], shapes[index][1]);
        assert_int_equal(pim_slab_init(slab, NULL, BASE), PIM_ERR_SLAB_SIZE);
        assert_int_equal(pim_slab_attach(slab, NULL), PIM_ERR_SLAB_SIZE);
    }
    for (size_t index = 0; index < COUNT(ranges); index++) {
        assert_int_equal(pim_slab_init(&nodes, at(state, ranges[index][0]), ranges[index][1]),
                         PIM_ERR_SLAB_RANGE);
    }
    assert_int_equal(pim_slab_init(&nodes, at(state, 2 * PIM_EMU_MRAM_BYTES), BYTES),
                     PIM_ERR_SLAB_RANGE);
    assert_int_equal(pim_slab_attach(&nodes, at(state, 4)), PIM_ERR_SLAB_RANGE);
    assert_int_equal(pim_slab_attach(&nodes, at(state, PIM_EMU_MRAM_BYTES - 8)),
                     PIM_ERR_SLAB_RANGE);

    pim_slab_t few = {nodes.state, nodes.slots, 4, SIZE, nodes.cache_bytes, 8};
    assert_int_equal(pim_slab_init(&few, NULL, BASE), PIM_ERR_TASKLETS);
    assert_int_equal(pim_slab_attach(&few, NULL), PIM_ERR_TASKLETS);
    assert_int_equal(pim_emu_counters(*state).dma_writes, writes);
    assert_int_equal(drain(&nodes, NULL), NODES);
}

static void slabs_share_a_program_with_each_other_and_a_heap(void **state)
{
    assert_int_equal(pim_init(&(pim_config_t){.base = at(state, 1u << 20), .size = 1u << 20}),
                     PIM_OK);
    uint8_t *block = pim_malloc(BYTES);
    assert_int_equal(pim_slab_init(&nodes, block, BYTES), PIM_OK);
    assert_int_equal(pim_slab_init(&leaves, at(state, BASE), BYTES), PIM_OK);
    uint8_t *node = pim_slab_alloc(&nodes);
    uint8_t *leaf = pim_slab_alloc(&leaves);
    assert_true(pim_slab_owns(&nodes, node) && !pim_slab_owns(&nodes, leaf));
    assert_true(pim_slab_owns(&leaves, leaf) && !pim_slab_owns(&leaves, node));
    assert_true(pim_slab_owns(&nodes, block + BYTES - 1));
    assert_false(pim_slab_owns(&nodes, block + BYTES));
    assert_false(pim_slab_owns(&nodes, block + PIM_SLAB_HEADER_BYTES - 1));
    assert_false(pim_slab_owns(&nodes, &node));
    assert_int_equal(drain(&nodes, NULL), NODES - 1);
    assert_int_equal(drain(&leaves, NULL), NODES * SIZE / 24 - 1);
    assert_int_equal(pim_check(), PIM_OK);
}

static void a_tasklet_that_frees_keeps_fewer_than_its_cache(void **state)
{
    void *taken[NODES];
    for (uint32_t cache = 2; cache <= 64; cache *= 2) {
        for (uint32_t freed = 1; freed <= NODES; freed += 3) {
            pim_slab_t *slab = define_slab(SIZE, cache);
            assert_int_equal(pim_slab_init(slab, at(state, BASE), BYTES), PIM_OK);
            assert_int_equal(drain(slab, taken), NODES);
            pim_emu_act_as(*state, 7);
            for (uint32_t index = 0; index < freed; index++) {
                pim_slab_free(slab, taken[index]);
            }
            pim_emu_act_as(*state, 0);
            uint32_t kept = freed - drain(slab, NULL);
            assert_in_range(kept, 0, cache - 1);
            pim_emu_act_as(*state, 7);
            pim_slab_trim(slab);
            pim_emu_act_as(*state, 0);
            assert_int_equal(drain(slab, NULL), kept);
        }
    }
}

static void the_stated_range_is_enough_whatever_the_caches_hold(void **state)
{
    assert_int_equal(pim_slab_init(&nodes, at(state, BASE), PIM_SLAB_BYTES(SIZE, NODES)), PIM_OK);
    for (uint32_t tasklet = PIM_EMU_MAX_TASKLETS; tasklet-- != 0;) {
        pim_emu_act_as(*state, tasklet);
        assert_non_null(pim_slab_alloc(&nodes));
    }
    assert_true(PIM_EMU_MAX_TASKLETS + drain(&nodes, NULL) >= NODES);
}

static void and_so_is_the_range_for_any_other_cache(void **state)
{
    for (uint32_t cache = 2; cache <= 64; cache *= 2) {
        pim_slab_t *slab = define_slab(SIZE, cache);
        assert_int_equal(
            pim_slab_init(slab, at(state, BASE), PIM_SLAB_BYTES_WITH_CACHE(SIZE, NODES, cache)),
            PIM_OK);
        for (uint32_t tasklet = PIM_EMU_MAX_TASKLETS; tasklet-- != 0;) {
            pim_emu_act_as(*state, tasklet);
            assert_non_null(pim_slab_alloc(slab));
        }
        assert_true(PIM_EMU_MAX_TASKLETS + drain(slab, NULL) >= NODES);
    }
}

#if PIM_SLAB_BYTES(SIZE, NODES) != 56 + 136 * (100 + 384)
#error PIM_SLAB_BYTES has lost its value in the preprocessor
#endif

static void sizes_that_are_not_constant_are_judged_at_run_time(void **state)
{
    (void)state;
    uint32_t count = NODES;
    assert_int_equal(PIM_SLAB_BYTES(SIZE, count++), PIM_SLAB_BYTES(SIZE, NODES));
    assert_int_equal(count, NODES + 1);
    count = 64;
    assert_int_equal(PIM_SLAB_BYTES_WITH_CACHE(256u << 10, count, 2), 56 + (28u << 20));
    assert_int_equal(PIM_SLAB_BYTES_WITH_CACHE(256u << 10, count, 16), 0);
    count = (1u << 29) - 48 + 1; /* in 32 bits this would wrap to room for one node */
    assert_int_equal(PIM_SLAB_BYTES_WITH_CACHE(8, count, 2), 0);
}

static void calloc_zeroes_its_node_and_nothing_else(void **state)
{
    static const uint32_t sizes[] = {8, SIZE, 256, 264, 4104};
    for (size_t index = 0; index < COUNT(sizes); index++) {
        uint32_t bytes = PIM_SLAB_HEADER_BYTES + 3 * sizes[index];
        pim_slab_t *slab = define_slab(sizes[index], 2);
        assert_int_equal(pim_slab_init(slab, memset(at(state, BASE), 0xff, bytes + 8), bytes),
                         PIM_OK);
        const uint8_t *node = pim_slab_calloc(slab);
        for (uint32_t offset = PIM_SLAB_HEADER_BYTES; offset < bytes + 8; offset++) {
            const uint8_t *byte = at(state, BASE + offset);
            assert_int_equal(*byte, byte >= node && byte < node + sizes[index] ? 0 : 0xff);
        }
        assert_int_equal(drain(slab, NULL), 2);
        uint64_t writes = pim_emu_counters(*state).dma_writes;
        assert_null(pim_slab_calloc(slab));
        assert_int_equal(pim_emu_counters(*state).dma_writes, writes);
    }
}

static void attach_refuses_by_name_and_changes_nothing(void **state)
{
    pim_slab_header_t *stored = (pim_slab_header_t *)(void *)at(state, BASE);
    assert_int_equal(pim_slab_attach(&nodes, stored), PIM_ERR_SLAB_ABSENT);
    assert_int_equal(pim_slab_init(&nodes, stored, BYTES), PIM_OK);
    void *root = pim_slab_alloc(&nodes);
    pim_slab_set_root(&nodes, root);
    assert_int_equal(pim_slab_attach(&nodes, stored), PIM_ERR_SLAB_NOT_DETACHED);
    assert_int_equal(pim_slab_detach(&nodes), PIM_OK);

    pim_slab_header_t good = *stored;
    uint64_t writes = pim_emu_counters(*state).dma_writes;
    assert_int_equal(pim_slab_attach(&leaves, stored), PIM_ERR_SLAB_OTHER_SIZE);
    assert_int_equal(pim_slab_attach(define_slab(SIZE, 8), stored), PIM_ERR_SLAB_CACHE);
    assert_int_equal(pim_slab_attach(&nodes, memcpy(at(state, 0), &good, sizeof good)),
                     PIM_ERR_SLAB_DAMAGED);
    stored->version++;
    assert_int_equal(pim_slab_attach(&nodes, stored), PIM_ERR_SLAB_NEWER);
    for (uint32_t bit = 0; bit < 8 * sizeof good; bit++) {
        *stored = good;
        at(state, BASE)[bit / 8] ^= (uint8_t)(1u << bit % 8);
        assert_int_not_equal(pim_slab_attach(&nodes, stored), PIM_OK);
    }
    assert_int_equal(pim_emu_counters(*state).dma_writes, writes);

    *stored = good;
    assert_int_equal(pim_slab_attach(&nodes, stored), PIM_OK);
    assert_ptr_equal(pim_slab_root(&nodes), root);
    pim_emu_reload(*state, 3);
    assert_int_equal(pim_slab_attach(&nodes, stored), PIM_ERR_SLAB_NOT_DETACHED);
}

/* The image has room for 100 nodes of 24 bytes at 4,096. 33 are live, in a list from the root: each
 * holds the next one's offset, and then its own five times. Five tasklets freed the others. */
static void a_version_1_slab_opens_whole(void **state)
{
    bool seen[NODES] = {false};
    uint32_t live = 0;
    assert_true(pim_emu_load_image(*state, image_path));
    assert_int_equal(pim_slab_attach(&leaves, at(state, BASE)), PIM_OK);
    void *free_nodes[NODES];
    uint32_t count = drain(&leaves, free_nodes);
    for (uint32_t index = 0; index < count; index++) {
        size_t offset = (size_t)((uint8_t *)memset(free_nodes[index], 0, 24) - at(state, BASE));
        assert_false(seen[(offset - PIM_SLAB_HEADER_BYTES) / 24]);
        seen[(offset - PIM_SLAB_HEADER_BYTES) / 24] = true;
    }
    for (const uint32_t *node = pim_slab_root(&leaves); node != (void *)at(state, 0); live++) {
        for (int word = 1; word < 6; word++) {
            assert_ptr_equal(at(state, node[word]), node);
        }
        node = (const uint32_t *)(void *)at(state, node[0]);
    }
    assert_int_equal(live, 33);
    assert_int_equal(count, NODES - 33);
}

int main(int count, char **words)
{
    image_path = words[count - 1];
    const struct CMUnitTest tests[] = {
        DPU_TEST(a_slab_out_of_use_has_no_nodes),
        DPU_TEST(init_writes_only_the_header_of_any_range),
        DPU_TEST(bad_sizes_and_ranges_change_nothing),
        DPU_TEST(slabs_share_a_program_with_each_other_and_a_heap),
        DPU_TEST(a_tasklet_that_frees_keeps_fewer_than_its_cache),
        DPU_TEST(the_stated_range_is_enough_whatever_the_caches_hold),
        DPU_TEST(and_so_is_the_range_for_any_other_cache),
        cmocka_unit_test(sizes_that_are_not_constant_are_judged_at_run_time),
        DPU_TEST(calloc_zeroes_its_node_and_nothing_else),
        DPU_TEST(attach_refuses_by_name_and_changes_nothing),
        DPU_TEST(a_version_1_slab_opens_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
