/* The host's heap, on DPUs that have no program. programs_test.c has what needs one. */
#include "fixture.h"
#include "heap_model.h"
#include "platform/random.h"

#include <string.h>

#define BASE 4096u
#define BANK (64u << 20)

static pim_host_heap_t *heap;

#define HEAP_TEST(test) cmocka_unit_test_setup_teardown(test, create_heap, destroy_heap)

static int create_heap(void **state)
{
    (void)state;
    return dpu_alloc(DPUS, NULL, &set) != DPU_OK || (heap = pim_host_create(set, BASE, 0)) == NULL;
}

static int destroy_heap(void **state)
{
    int failed = free_set(state);
    pim_host_destroy(heap);
    return failed;
}

/* One part for each DPU, each in an allocation of its exact length, which ASan guards. */
typedef struct {
    void *parts[DPUS];
    size_t bytes[DPUS];
} parts_t;

static void make_room(parts_t *parts)
{
    for (uint32_t dpu = 0; dpu < DPUS; dpu++) {
        parts->parts[dpu] = parts->bytes[dpu] != 0 ? calloc(parts->bytes[dpu], 1) : NULL;
    }
}

static void write_and_read_back(uint32_t block, parts_t *written)
{
    parts_t read = *written;
    make_room(written);
    make_room(&read);
    for (uint32_t dpu = 0; dpu < DPUS; dpu++) {
        for (size_t at = 0; at < written->bytes[dpu]; at++) {
            ((uint8_t *)written->parts[dpu])[at] = (uint8_t)(1 + (at + dpu + read.bytes[0]) % 251);
        }
    }
    OK(pim_host_write(heap, block, (const void *const *)written->parts, written->bytes));
    OK(pim_host_read(heap, block, read.parts, read.bytes));
    for (uint32_t dpu = 0; dpu < DPUS; dpu++) {
        assert_memory_equal(read.parts[dpu], written->parts[dpu], read.bytes[dpu]);
        free(read.parts[dpu]);
        free(written->parts[dpu]);
    }
}

static void random_calls_agree_with_the_model(void **state)
{
    (void)state;
    static heap_model_t model;
    struct dpu_set_t few;
    OK(dpu_alloc(HEAP_MODEL_DPUS, NULL, &few));
    for (uint64_t seed = 0; seed < 40; seed++) {
        pim_random_t random = pim_random_seeded(seed);
        uint32_t bytes = 16 + pim_random_below(&random, (HEAP_MODEL_BYTES - 15) >> seed % 4);
        uint32_t base = seed % 5 == 0 ? BANK - bytes : 1 + pim_random_below(&random, 1000);
        const char *broken = heap_model_start(&model, few, base, bytes);
        for (int step = 0; broken == NULL && step < 2000; step++) {
            broken = heap_model_step(&model, pim_random_next(&random));
        }
        broken = broken != NULL ? broken : heap_model_finish(&model);
        if (broken != NULL) {
            fail_msg("seed %u: %s", (unsigned)seed, broken);
        }
    }
    OK(dpu_free(few));
}

static void parts_of_every_length_come_back(void **state)
{
    (void)state;
    uint32_t block = pim_host_malloc(heap, DPUS);
    for (uint32_t longest = 0; longest <= DPUS; longest++) {
        parts_t parts;
        for (uint32_t dpu = 0; dpu < DPUS; dpu++) {
            parts.bytes[dpu] = (longest + dpu) % (longest + 1);
        }
        write_and_read_back(block, &parts);
    }
}

/* Padding 65 parts to 5 MiB would pass the limit of 256 MiB, so this takes two transfers. One part
 * ends in each. */
static void very_uneven_parts_come_back(void **state)
{
    (void)state;
    parts_t parts = {.bytes = {(5u << 20) + 3, (9u << 19) + 5}};
    for (uint32_t dpu = 2; dpu < DPUS; dpu++) {
        parts.bytes[dpu] = dpu;
    }
    write_and_read_back(pim_host_malloc(heap, parts.bytes[0]), &parts);
}

static void a_broadcast_of_any_length_reaches_every_dpu(void **state)
{
    (void)state;
    static const char text[] = "seventeen letters";
    uint32_t block = pim_host_malloc(heap, 24);
    for (size_t bytes = 0; bytes < sizeof text; bytes++) {
        void *part = bytes != 0 ? memcpy(malloc(bytes), text, bytes) : NULL;
        OK(pim_host_broadcast(heap, block, part, bytes));
        free(part);
        char got[2][24];
        char expected[24] = {0};
        memcpy(expected, text, bytes);
        parts_t parts = {{got[0], [DPUS - 1] = got[1]}, {24, [DPUS - 1] = 24}};
        OK(pim_host_read(heap, block, parts.parts, parts.bytes));
        assert_memory_equal(got[0], expected, 24);
        assert_memory_equal(got[1], expected, 24);
    }
}

static void a_refused_transfer_moves_nothing(void **state)
{
    (void)state;
    uint32_t block = pim_host_malloc(heap, 13);
    uint32_t freed = pim_host_malloc(heap, 16);
    assert_int_equal(pim_host_free(heap, freed), PIM_OK);
    char text[16] = "kept";
    parts_t parts = {{text, [DPUS - 1] = text}, {8, [DPUS - 1] = 8}};
    const void *const *from = (const void *const *)parts.parts;
    OK(pim_host_broadcast(heap, block, "stored", 7));

    const uint32_t no_blocks[] = {0, BASE - 8, block + 8, freed, BANK};
    for (size_t index = 0; index < COUNT(no_blocks); index++) {
        uint32_t wrong = no_blocks[index];
        assert_int_equal(pim_host_write(heap, wrong, from, parts.bytes),
                         DPU_ERR_INVALID_MRAM_ACCESS);
        assert_int_equal(pim_host_broadcast(heap, wrong, text, 8), DPU_ERR_INVALID_MRAM_ACCESS);
    }
    const size_t too_long[] = {14, SIZE_MAX};
    for (size_t index = 0; index < COUNT(too_long); index++) {
        parts.bytes[DPUS - 1] = too_long[index];
        assert_int_equal(pim_host_write(heap, block, from, parts.bytes),
                         DPU_ERR_INVALID_SYMBOL_ACCESS);
        assert_int_equal(pim_host_read(heap, block, parts.parts, parts.bytes),
                         DPU_ERR_INVALID_SYMBOL_ACCESS);
        assert_int_equal(pim_host_broadcast(heap, block, text, too_long[index]),
                         DPU_ERR_INVALID_SYMBOL_ACCESS);
    }
    parts.bytes[DPUS - 1] = 0;
    parts.bytes[1] = 1;
    assert_int_equal(pim_host_write(heap, block, from, parts.bytes),
                     DPU_ERR_INVALID_MEMORY_TRANSFER);
    assert_int_equal(pim_host_write(heap, block, from, NULL), DPU_ERR_INVALID_MEMORY_TRANSFER);
    assert_string_equal(text, "kept");
    parts.bytes[1] = 0;
    OK(pim_host_read(heap, block, parts.parts, parts.bytes));
    assert_string_equal(text, "stored");
}

static void the_whole_range_is_one_block_and_no_more(void **state)
{
    (void)state;
    assert_int_equal(pim_host_malloc(heap, SIZE_MAX), 0);
    assert_int_equal(pim_host_malloc(heap, BANK - BASE + 1), 0);
    assert_int_equal(pim_host_malloc(heap, BANK - BASE), BASE);
    assert_int_equal(pim_host_malloc(heap, 1), 0);
    assert_int_equal(pim_host_free(heap, BANK - 8), PIM_ERR_INVALID_POINTER);
    assert_string_equal(pim_status_name(pim_host_free(heap, BASE)), "PIM_OK");
}

static void a_heap_may_be_on_one_rank_or_one_dpu(void **state)
{
    (void)state;
    const void *parts[] = {"first", "second"};
    const size_t bytes[] = {6, 7};
    pim_host_heap_t *on_rank = pim_host_create(pim_dpu_part(set, 1, true), BASE, 8);
    pim_host_heap_t *on_dpu = pim_host_create(dpu_number(DPUS - 1), BASE, 8);
    OK(pim_host_write(on_rank, pim_host_malloc(on_rank, 7), parts, bytes));
    char text[7];
    OK(pim_host_read(on_dpu, pim_host_malloc(on_dpu, 7), (void *[]){text}, &bytes[1]));
    assert_string_equal(text, "second");
    pim_host_destroy(on_rank);
    pim_host_destroy(on_dpu);
}

static void an_impossible_range_gives_no_heap_and_its_reason(void **state)
{
    (void)state;
    static const struct {
        uint32_t base, bytes;
        const char *reason;
    } ranges[] = {{0, 0, "needs a loaded program"},      {BANK + 8, 0, "past the end of MRAM"},
                  {BASE, UINT32_MAX, "past the end"},    {BASE, BANK - BASE + 1, "past the end"},
                  {BASE + 1, 14, "no room for a block"}, {BANK, 0, "no room for a block"}};
    for (size_t index = 0; index < COUNT(ranges); index++) {
        start_listening();
        pim_host_heap_t *none = pim_host_create(set, ranges[index].base, ranges[index].bytes);
        assert_contains(heard(), ranges[index].reason);
        assert_null(none);
    }
    assert_int_equal(pim_host_check(NULL), PIM_ERR_NO_HEAP);
    assert_int_equal(pim_host_malloc(NULL, 8), 0);
    assert_int_equal(pim_host_free(NULL, BASE), PIM_ERR_NO_HEAP);
    assert_int_equal(pim_host_read(NULL, BASE, NULL, NULL), DPU_ERR_INVALID_MRAM_ACCESS);
    pim_host_destroy(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_calls_agree_with_the_model),
        HEAP_TEST(parts_of_every_length_come_back),
        HEAP_TEST(very_uneven_parts_come_back),
        HEAP_TEST(a_broadcast_of_any_length_reaches_every_dpu),
        HEAP_TEST(a_refused_transfer_moves_nothing),
        HEAP_TEST(the_whole_range_is_one_block_and_no_more),
        HEAP_TEST(a_heap_may_be_on_one_rank_or_one_dpu),
        HEAP_TEST(an_impossible_range_gives_no_heap_and_its_reason),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
