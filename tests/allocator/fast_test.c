/* The insides of `fast`: pim_check against each invariant, broken on purpose, and two edges. */
#include "fast/pool.h"
#include "fast/span.h"
#include "support/heap.h"

#define SIZE 512u
#define SLOTS (PIM_PAGE_BYTES / SIZE)

static pim_emu_t *dpu;
static uint32_t pages[3]; /* the first two are listed, and the third holds the run */
static run_t *run;
static uint16_t *list;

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
    run = run_of(&fast()->arenas[0], kind_for(SIZE));
    list = list_of(&fast()->arenas[0], kind_for(SIZE));
    assert_heap_holds(COUNT(blocks) - 2);
}

#define NOTICED(damage)                                                                            \
    build();                                                                                       \
    (damage);                                                                                      \
    assert_int_equal(pim_check(), PIM_ERR_CORRUPT)

static void a_damaged_pool_is_noticed(void **state)
{
    dpu = *state;
    NOTICED(fast()->pool.used_pages++);
    NOTICED(fast()->pool.lowest = fast()->pool.last);
    NOTICED(pool_flip(pages[0], 1));
    NOTICED(pool_flip(pim_hal_offset(pim_malloc(3 * PIM_PAGE_BYTES)) / PIM_PAGE_BYTES + 1, 1));
}

static void a_damaged_list_is_noticed(void **state)
{
    dpu = *state;
    NOTICED(*list = 0);
    NOTICED(*list = (uint16_t)pages[2]);
    NOTICED(write_previous(pages[0], pages[2]));
    NOTICED(descriptor(pages[0])->head.owner = 1);
    NOTICED(*list_of(&fast()->arenas[0], KIND_FIRST_CLASS) = *list);
    NOTICED((descriptor(pages[0])->head.next = *list, write_previous(*list, pages[0])));
}

static void a_damaged_run_is_noticed(void **state)
{
    dpu = *state;
    NOTICED(run->end += SIZE);
    NOTICED((run->next = (pages[0] << PIM_PAGE_SHIFT) + SIZE, run->end = run->next + SIZE));
    NOTICED((run->next += 8 * PIM_PAGE_BYTES, run->end += 8 * PIM_PAGE_BYTES));
    pim_trim(); /* ends, though it cannot give that run back */
    assert_int_equal(pim_check(), PIM_ERR_CORRUPT);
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
        DPU_TEST(a_damaged_pool_is_noticed), DPU_TEST(a_damaged_list_is_noticed),
        DPU_TEST(a_damaged_run_is_noticed),  DPU_TEST(a_walk_passes_over_a_damaged_span),
        DPU_TEST(a_batch_of_pages_is_sound), DPU_TEST(a_block_does_not_grow_past_the_bank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
