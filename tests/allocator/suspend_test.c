/* Suspending and resuming, on every design. */
#include "core/heap.h"
#include "support/heap.h"

#include <string.h>

#define BASE (64 * KIB + 24)
#define HEAP_BYTES (3 * MIB)
#define BLOCKS 600u

static void *blocks[HEAP_BYTES / 16];
static const char *version_2_image;

static pim_config_t config_of(pim_emu_t *dpu, uint32_t bytes)
{
    return (pim_config_t){
        .base = pim_emu_mram(dpu) + BASE, .size = bytes, .prefill = PIM_PREFILL_OFF};
}

static pim_status_t resume(pim_emu_t *dpu)
{
    return pim_resume(&(pim_config_t){.base = pim_emu_mram(dpu) + BASE});
}

/* Leaves `count` live blocks among as many freed ones, so every arena has lists and runs. */
static pim_header_t *fill_in_part(pim_emu_t *dpu, uint32_t tasklets, uint32_t bytes, uint32_t count)
{
    pim_config_t config = config_of(dpu, bytes);
    pim_emu_reload(dpu, tasklets);
    assert_int_equal(pim_init(&config), PIM_OK);
    for (uint32_t index = 0; index < 2 * count; index++) {
        pim_emu_act_as(dpu, index / 2 % tasklets);
        assert_non_null(blocks[index] = pim_malloc(index % 50 < 2 ? 5000 : 24u << index / 2 % 5));
    }
    for (size_t index = 0; index < count; index++) {
        assert_int_equal(pim_free(blocks[2 * index + 1]), PIM_OK);
        blocks[index] = blocks[2 * index];
    }
    pim_set_root(blocks[0]);
    return pim_hal_pointer(pim_heap.base);
}

static void a_heap_passes_between_any_tasklet_counts(void **state)
{
    static const uint32_t counts[] = {1, 7, 16, 24};
    for (size_t pair = 0; pair < COUNT(counts) * COUNT(counts); pair++) {
        uint32_t next = counts[pair % COUNT(counts)];
        (void)fill_in_part(*state, counts[pair / COUNT(counts)], HEAP_BYTES, BLOCKS);
        assert_int_equal(pim_suspend(), PIM_OK);
        assert_null(pim_malloc(8));
        assert_int_equal(pim_free(blocks[0]), PIM_ERR_NO_HEAP);
        assert_int_equal(pim_suspend(), PIM_ERR_NO_HEAP);

        pim_emu_reload(*state, next);
        assert_int_equal(resume(*state), PIM_OK);
        assert_ptr_equal(pim_root(), blocks[0]);
        assert_true(pim_usable_size(pim_root()) >= 5000);
        assert_heap_holds(BLOCKS);
        for (uint32_t index = 0; index < BLOCKS; index++) {
            pim_emu_act_as(*state, index % next);
            assert_non_null(blocks[BLOCKS + index] = pim_malloc(24u << index % 5));
        }
        assert_heap_holds(2 * BLOCKS);
        free_blocks(blocks, 2 * BLOCKS);
        assert_heap_empty();
    }
}

/* A full heap has no spare page to park anything in. */
static void a_full_heap_of_any_size_keeps_its_blocks(void **state)
{
    static const uint32_t sizes[] = {20 * KIB, 340 * KIB + 8, 5 * MIB, 64 * MIB - BASE};
    for (size_t index = 0; index < COUNT(sizes); index++) {
        pim_config_t config = config_of(*state, sizes[index]);
        pim_emu_reload(*state, 3);
        assert_int_equal(pim_init(&config), PIM_OK);
        size_t count = fill_heap(sizes[index] / 5, blocks, COUNT(blocks));
        count += fill_heap(PIM_PAGE_BYTES, blocks + count, COUNT(blocks) - count);
        for (size_t block = 0; block < count; block++) {
            memset(blocks[block], (int)(block % 256), PIM_PAGE_BYTES / 2);
        }
        assert_int_equal(pim_detach(), PIM_OK); /* as an earlier release left it */
        assert_int_equal(pim_attach(&config), PIM_OK);
        assert_int_equal(pim_suspend(), PIM_OK);
        pim_emu_reload(*state, 2);
        assert_int_equal(resume(*state), PIM_OK);
        assert_null(pim_malloc(PIM_PAGE_BYTES));
        for (size_t block = 0; block < count; block++) {
            assert_int_equal(((uint8_t *)blocks[block])[0], block % 256);
        }
        free_blocks(blocks, count);
        assert_heap_empty();
    }
}

static void attach_and_recover_take_a_suspended_heap(void **state)
{
    pim_config_t config = config_of(*state, 0);
    for (int recovering = 0; recovering < 2; recovering++) {
        pim_header_t *header = fill_in_part(*state, 16, HEAP_BYTES, BLOCKS);
        assert_int_equal(pim_suspend(), PIM_OK);
        assert_int_equal(header->version, 2);
        pim_emu_reload(*state, 5);
        assert_int_equal((recovering ? pim_recover : pim_attach)(&config), PIM_OK);
        assert_heap_holds(BLOCKS);
        assert_int_equal(pim_detach(), PIM_OK);
        assert_int_equal(header->version, 1); /* so an earlier release can open it again */
    }
}

static void assert_refused(pim_emu_t *dpu, pim_status_t status)
{
    uint64_t writes = pim_emu_counters(dpu).dma_writes;
    assert_int_equal(resume(dpu), status);
    assert_int_equal(pim_emu_counters(dpu).dma_writes, writes);
}

static void each_refusal_has_its_own_error(void **state)
{
    assert_refused(*state, PIM_ERR_HEAP_ABSENT);
    assert_int_equal(pim_resume(NULL), PIM_ERR_HEAP_ABSENT);
    uint8_t *outside = pim_emu_mram(*state) + PIM_EMU_MRAM_BYTES - 8;
    assert_int_equal(pim_resume(&(pim_config_t){.base = outside}), PIM_ERR_HEAP_RANGE);

    pim_header_t *header = fill_in_part(*state, 2, HEAP_BYTES, BLOCKS);
    assert_refused(*state, PIM_ERR_HEAP_NOT_DETACHED);
    assert_heap_holds(BLOCKS); /* the heap in use goes on */
    assert_int_equal(pim_detach(), PIM_OK);
    assert_refused(*state, PIM_ERR_HEAP_DETACHED);
    assert_string_equal(pim_status_name(PIM_ERR_HEAP_DETACHED), "PIM_ERR_HEAP_DETACHED");

    assert_int_equal(pim_attach(&(pim_config_t){.base = header}), PIM_OK);
    assert_int_equal(pim_suspend(), PIM_OK);
    header->version++;
    assert_refused(*state, PIM_ERR_HEAP_NEWER);
    header->version--;
    assert_int_equal(resume(*state), PIM_OK);
    pim_emu_reload(*state, 0);
    assert_refused(*state, PIM_ERR_HEAP_NOT_DETACHED); /* a heap is resumed only once */
}

/* pim_resume refuses damage to the header and to what was parked. It does not read the records of
 * the blocks, so whatever it lets through must leave a heap that pim_check can judge. */
static void damage_is_refused_or_left_to_pim_check(void **state)
{
    static uint8_t good[16 * KIB];
    pim_header_t *header = fill_in_part(*state, 2, 400 * KIB, BLOCKS / 10);
    assert_int_equal(pim_suspend(), PIM_OK);
    uint32_t bytes = header->metadata_bytes;
    uint32_t refused = 0;
    assert_true(bytes <= sizeof good);
    memcpy(good, header, bytes);
    for (uint32_t at = 0; at < bytes; at++) {
        ((uint8_t *)header)[at] ^= 0x10;
        uint64_t writes = pim_emu_counters(*state).dma_writes;
        if (resume(*state) == PIM_OK) {
            pim_status_t status = pim_check();
            assert_true(at >= sizeof *header && (status == PIM_OK || status == PIM_ERR_CORRUPT));
            pim_emu_reload(*state, 0);
        } else {
            assert_int_equal(pim_emu_counters(*state).dma_writes, writes);
            assert_null(pim_malloc(8));
            refused++;
        }
        memcpy(header, good, bytes);
    }
    assert_true(refused >= sizeof *header + 8);
}

/* Each was written once, up to the end of its metadata, from the heap of the test above. They must
 * stay readable: never write them again. */
static void a_version_2_image_still_resumes(void **state)
{
    for (int attaching = 0; attaching < 2; attaching++) {
        pim_config_t config = config_of(*state, 0);
        assert_true(pim_emu_load_image(*state, version_2_image));
        pim_emu_reload(*state, 1);
        assert_int_equal((attaching ? pim_attach : pim_resume)(&config), PIM_OK);
        assert_heap_holds(BLOCKS / 10);
        assert_true(pim_usable_size(pim_root()) >= 5000);
    }
}

static void the_rest_of_mram_makes_the_largest_heap(void **state)
{
    uint8_t *mram = pim_emu_mram(*state);
    assert_int_equal(pim_rest_of_mram(NULL), PIM_EMU_MRAM_BYTES);
    pim_config_t config = {.base = mram + 12345, .size = pim_rest_of_mram(mram + 12345) + 1};
    assert_int_equal(pim_init(&config), PIM_ERR_HEAP_RANGE);
    config.size--;
    assert_int_equal(pim_init(&config), PIM_OK);
    for (size_t beyond = 0; beyond <= 8; beyond += 8) {
        config.base = mram + PIM_EMU_MRAM_BYTES + beyond;
        config.size = pim_rest_of_mram(config.base);
        assert_int_not_equal(pim_init(&config), PIM_OK);
    }
}

int main(int count, char **arguments)
{
    version_2_image = count > 1 ? arguments[1] : "";
    const struct CMUnitTest tests[] = {
        DPU_TEST(a_version_2_image_still_resumes),
        DPU_TEST(a_heap_passes_between_any_tasklet_counts),
        DPU_TEST(a_full_heap_of_any_size_keeps_its_blocks),
        DPU_TEST(attach_and_recover_take_a_suspended_heap),
        DPU_TEST(each_refusal_has_its_own_error),
        DPU_TEST(damage_is_refused_or_left_to_pim_check),
        DPU_TEST(the_rest_of_mram_makes_the_largest_heap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
