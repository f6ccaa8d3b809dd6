/* The insides of `fast`: pim_check against each invariant, broken on purpose, and its edges. */
#include "fast/hints.h"
#include "fast/span.h"
#include "support/heap.h"

#include <string.h>

#define SIZE 512u
#define SLOTS (PIM_PAGE_BYTES / SIZE)

static pim_emu_t *dpu;
static uint32_t pages[3]; /* the first two are listed, and the third holds the run */
static bin_t *bin;

static span_t *descriptor(uint32_t page)
{
    return (span_t *)(void *)(pim_emu_mram(dpu) + descriptor_address(page));
}

static void allocate(size_t size, void **blocks, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        assert_non_null(blocks[index] = pim_malloc(size));
    }
}

static void build(void)
{
    void *blocks[2 * SLOTS + 1];
    init_heap(MIB);
    allocate(SIZE, blocks, COUNT(blocks));
    for (uint32_t index = 0; index < COUNT(pages); index++) {
        pages[index] = pim_hal_offset(blocks[index * SLOTS]) >> PIM_PAGE_SHIFT;
    }
    free_blocks(&blocks[1], 1);
    free_blocks(&blocks[SLOTS + 1], 1);
    bin = bin_of(arena_of(0), kind_for(SIZE));
    assert_heap_holds(COUNT(blocks) - 2);
}

static void flip(uint32_t page)
{
    pool()->words[page / WORD_BITS] ^= 1u << page % WORD_BITS;
}

#define NOTICED(damage)                                                                            \
    build();                                                                                       \
    (damage);                                                                                      \
    assert_int_equal(pim_check(), PIM_ERR_CORRUPT)

static void a_damaged_pool_is_noticed(void **state)
{
    dpu = *state;
    NOTICED(pool()->free_by_stripe[0]++);
    NOTICED(flip(pages[0]));
    NOTICED(flip(pim_hal_offset(pim_malloc(3 * PIM_PAGE_BYTES)) / PIM_PAGE_BYTES + 1));
}

static void a_damaged_list_is_noticed(void **state)
{
    dpu = *state;
    NOTICED(bin->list = 0);
    NOTICED(bin->list = (uint16_t)pages[2]);
    NOTICED(bin->list = UINT16_MAX);
    NOTICED(write_link(pages[0], pages[2]));
    NOTICED(descriptor(pages[0])->head.owner = 1);
    NOTICED(bin_of(arena_of(0), KIND_FIRST_CLASS)->list = bin->list);
    NOTICED((descriptor(pages[0])->head.next = bin->list, write_link(bin->list, pages[0])));
}

static void a_damaged_run_is_noticed(void **state)
{
    dpu = *state;
    NOTICED(bin->end += SIZE / PIM_GRAIN_BYTES);
    NOTICED(bin->page = (uint16_t)pages[0]);
    NOTICED(bin_of(arena_of(0), KIND_LARGE)->end = 1);
    NOTICED(bin->page += 8);
    pim_trim(); /* drops that run, and frees nothing that it names */
    assert_heap_holds(3 * SLOTS - 2);
}

static int free_every_page_again(uint32_t tasklet, void *context)
{
    (void)tasklet, (void)context;
    pim_fast_pool_add(first_page(), end_page());
    return 0;
}

static void a_broken_invariant_is_asserted(void **state)
{
    init_heap(MIB);
    assert_int_equal(pim_emu_launch(*state, free_every_page_again, NULL, NULL), PIM_EMU_FAULT);
    assert_contains(pim_emu_fault(*state), "invariant `(pool_word(word) & mask) == 0` is broken");
}

/* Hints are only advice, so no value of theirs may hide a page. */
static void wrong_hints_lose_nothing(void **state)
{
    (void)state;
    for (uint32_t hint = 0; hint <= MAX_HINT; hint += MAX_HINT) {
        init_heap(MIB);
        uint32_t rows = heap_stats().free_bytes / (5 * PIM_PAGE_BYTES);
        for (uint32_t row = 0; row < rows; row++) {
            memset(pool()->hints.each, (int)hint, POOL_WORDS);
            assert_non_null(pim_malloc(5 * PIM_PAGE_BYTES));
        }
        assert_heap_holds(rows);
    }
}

static void a_walk_passes_over_a_damaged_span(void **state)
{
    dpu = *state;
    NOTICED(descriptor(pages[0])->head.owner = PIM_EMU_MAX_TASKLETS);
    assert_int_equal(heap_stats().live_blocks, SLOTS);
    descriptor(pages[1])->head.pages = 0;
    assert_int_equal(heap_stats().live_blocks, 1);
}

static void a_batch_of_pages_is_sound(void **state)
{
    (void)state;
    void *blocks[7];
    assert_int_equal(pim_init(NULL), PIM_OK);
    allocate(PIM_PAGE_BYTES, blocks, COUNT(blocks));
    assert_true(heap_stats().footprint_bytes > 12 * PIM_PAGE_BYTES);
    assert_heap_holds(COUNT(blocks));
    free_blocks(blocks, COUNT(blocks));
    assert_heap_empty();
}

static void a_block_does_not_grow_past_the_bank(void **state)
{
    uint8_t *base = pim_emu_mram(*state) + PIM_EMU_MRAM_BYTES - MIB;
    assert_int_equal(pim_init(&(pim_config_t){.base = base, .size = MIB}), PIM_OK);
    uint32_t largest = heap_stats().largest_free_bytes;
    void *block = pim_malloc(largest / 2);
    assert_ptr_equal(pim_realloc(block, largest), block);
    assert_null(pim_realloc(block, largest + 1));
    assert_heap_holds(1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(a_damaged_pool_is_noticed),      DPU_TEST(a_damaged_list_is_noticed),
        DPU_TEST(a_damaged_run_is_noticed),       DPU_TEST(a_walk_passes_over_a_damaged_span),
        DPU_TEST(a_broken_invariant_is_asserted), DPU_TEST(wrong_hints_lose_nothing),
        DPU_TEST(a_batch_of_pages_is_sound),      DPU_TEST(a_block_does_not_grow_past_the_bank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
