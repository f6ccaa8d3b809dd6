/* The insides of `fast`: pim_check against each invariant, broken on purpose, and its edges. */
#include "fast/span.h"
#include "support/heap.h"

#define SIZE 512u
#define SLOTS (PIM_PAGE_BYTES / SIZE)

static pim_emu_t *dpu;
static uint32_t pages[3]; /* the first two are listed, and the third holds the run */
static pim_bin_t *bin;

static pim_span_t *descriptor(uint32_t page)
{
    return (pim_span_t *)(void *)(pim_emu_mram(dpu) + descriptor_address(page));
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
    bin = pim_bin_of(&pim_arenas[0], kind_for(SIZE));
    assert_heap_holds(COUNT(blocks) - 2);
}

static void flip(uint32_t page)
{
    pim_pool[page / WORD_BITS] ^= 1u << page % WORD_BITS;
}

#define NOTICED(damage)                                                                            \
    build();                                                                                       \
    (damage);                                                                                      \
    assert_int_equal(pim_check(), PIM_ERR_CORRUPT)

static void a_damaged_pool_is_noticed(void **state)
{
    dpu = *state;
    NOTICED(pim_pool_counts.free_pages++);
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
    NOTICED(pim_bin_of(&pim_arenas[0], PIM_KIND_FIRST_CLASS)->list = bin->list);
    NOTICED((descriptor(pages[0])->head.next = bin->list, write_link(bin->list, pages[0])));
}

static void a_damaged_run_is_noticed(void **state)
{
    dpu = *state;
    NOTICED(bin->run_last += PIM_GRAIN_BYTES);
    NOTICED(bin->run_last += SIZE);
    NOTICED(bin->run_last = address_of(pages[0] + 1) - SIZE);
    NOTICED(bin->run_last += 8 * PIM_PAGE_BYTES);
}

static int free_every_page_again(uint32_t tasklet, void *context)
{
    (void)tasklet, (void)context;
    pool_give(first_page(), pim_layout.end_page);
    return 0;
}

static void a_broken_invariant_is_asserted(void **state)
{
    init_heap(MIB);
    assert_int_equal(pim_emu_launch(*state, free_every_page_again, NULL, NULL), PIM_EMU_FAULT);
    assert_contains(pim_emu_fault(*state), "invariant `were_taken` is broken");
}

static void a_walk_passes_over_a_damaged_span(void **state)
{
    dpu = *state;
    NOTICED(descriptor(pages[0])->head.kind = PIM_KINDS);
    assert_int_equal(heap_stats().live_blocks, SLOTS);
    descriptor(pages[1])->head.pages = 0;
    assert_int_equal(heap_stats().live_blocks, 1);
}

/* The first span comes alone, the next four together, and then enough for 32 slots. */
static void a_batch_of_pages_is_sound(void **state)
{
    (void)state;
    void *blocks[5 * SLOTS + 1];
    for (uint32_t size = SIZE; size <= PIM_PAGE_BYTES; size *= 2) {
        uint32_t count = 5 * PIM_PAGE_BYTES / size + 1;
        assert_int_equal(pim_init(NULL), PIM_OK);
        allocate(size, blocks, count);
        assert_int_equal(heap_stats().footprint_bytes, 5 * PIM_PAGE_BYTES + 32 * size);
        assert_int_equal(heap_stats().backend_calls, 3);
        assert_heap_holds(count);
        free_blocks(blocks, count);
        assert_heap_empty();
    }
}

static void a_freed_block_joins_the_run_only_within_its_span(void **state)
{
    (void)state;
    void *blocks[SLOTS + 2];
    init_heap(MIB);
    allocate(SIZE, blocks, COUNT(blocks));
    uint64_t dmas = pim_emu_counters(*state).dma_writes;
    free_blocks(&blocks[SLOTS + 1], 1);
    free_blocks(&blocks[SLOTS], 1);
    free_blocks(&blocks[SLOTS - 1], 1);
    assert_int_equal(pim_free(blocks[SLOTS]), PIM_ERR_DOUBLE_FREE);
    assert_ptr_equal(pim_malloc(SIZE), blocks[SLOTS]);
    assert_ptr_equal(pim_malloc(SIZE), blocks[SLOTS + 1]);
    assert_true(pim_emu_counters(*state).dma_writes - dmas <= 1); /* for the first span's slot */
    assert_heap_holds(COUNT(blocks) - 1);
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
        DPU_TEST(a_damaged_pool_is_noticed),
        DPU_TEST(a_damaged_list_is_noticed),
        DPU_TEST(a_damaged_run_is_noticed),
        DPU_TEST(a_walk_passes_over_a_damaged_span),
        DPU_TEST(a_broken_invariant_is_asserted),
        DPU_TEST(a_freed_block_joins_the_run_only_within_its_span),
        DPU_TEST(a_batch_of_pages_is_sound),
        DPU_TEST(a_block_does_not_grow_past_the_bank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
