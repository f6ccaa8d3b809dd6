/* Scatter-gather, symbols' addresses, and copying by offset. */
#include "fixture.h"

#include <dpu_memory.h>
#include <dpu_program.h>

#define MRAM_BIT 0x08000000u

/* Each DPU's row is cut into pieces of the given lengths. */
typedef struct {
    uint8_t (*rows)[32];
    uint32_t lengths[4];
    uint32_t count;
} pieces_t;

static bool next_piece(struct sg_block_info *block, uint32_t dpu, uint32_t index, void *argument)
{
    const pieces_t *pieces = argument;
    if (index >= pieces->count) {
        return false;
    }
    /* From the row's end backwards, so that the order matters. */
    block->addr = pieces->rows[dpu] + sizeof pieces->rows[dpu];
    for (uint32_t each = 0; each <= index; each++) {
        block->addr -= pieces->lengths[each];
    }
    block->length = pieces->lengths[index];
    return true;
}

static dpu_error_t scatter(struct dpu_set_t dpus, dpu_xfer_t direction, const char *name,
                           pieces_t pieces, dpu_sg_xfer_flags_t flags)
{
    get_block_t blocks = {next_piece, &pieces, sizeof pieces};
    return dpu_push_sg_xfer(dpus, direction, name, 8, 8, &blocks, flags);
}

static void assert_block(uint32_t dpu, const char *expected)
{
    char found[8];
    OK(dpu_copy_from(dpu_number(dpu), "block", 8, found, sizeof found));
    assert_memory_equal(found, expected, sizeof found);
}

static void blocks_are_gathered_and_scattered_in_order(void **state)
{
    (void)state;
    static uint8_t rows[DPUS][32];
    static uint8_t back[DPUS][32];
    for (uint32_t dpu = 0; dpu < DPUS; dpu++) {
        (void)snprintf((char *)rows[dpu] + 24, 8, "abcde%02u", dpu);
    }
    /* Its arguments are gone from the stack before the job runs. */
    OK(scatter(set, DPU_XFER_TO_DPU, "block", (pieces_t){rows, {3, 0, 5}, 3}, DPU_SG_XFER_ASYNC));
    assert_block(65, "65\0abcde");
    OK(scatter(set, DPU_XFER_FROM_DPU, "block", (pieces_t){back, {3, 5}, 2}, DPU_SG_XFER_DEFAULT));
    assert_memory_equal(back, rows, sizeof rows);

    /* A rank alone keeps its DPUs' numbers. */
    OK(scatter(pim_dpu_part(set, 1, true), DPU_XFER_TO_DPU, "block", (pieces_t){rows, {5}, 1},
               DPU_SG_XFER_DISABLE_LENGTH_CHECK));
    assert_block(64, "de64\0\0\0\0");
    OK(scatter(set, DPU_XFER_TO_DPU, "block", (pieces_t){rows, {3, 7}, 2},
               DPU_SG_XFER_DISABLE_LENGTH_CHECK));
    assert_block(7, "07\0\0\0abc");
}

static void each_wrong_scatter_has_its_error(void **state)
{
    (void)state;
    static uint8_t rows[DPUS][32];
    const pieces_t whole = {rows, {8}, 1};
    const dpu_xfer_t to = DPU_XFER_TO_DPU;
    assert_int_equal(scatter(set, to, "block", (pieces_t){rows, {7}, 1}, 0),
                     DPU_ERR_SG_LENGTH_MISMATCH);
    assert_int_equal(scatter(set, to, "block", (pieces_t){rows, {8, 1}, 2}, 0),
                     DPU_ERR_SG_LENGTH_MISMATCH);
    assert_int_equal(scatter(set, to, "block", (pieces_t){rows, {2, 2, 2, 2}, 4}, 0),
                     DPU_ERR_SG_TOO_MANY_BLOCKS);
    OK(scatter(set, to, "block", (pieces_t){rows, {7}, 1}, DPU_SG_XFER_ASYNC));
    assert_int_equal(dpu_sync(set), DPU_ERR_SG_LENGTH_MISMATCH);
    get_block_t blocks = {next_piece, (void *)&whole, sizeof whole};
    assert_int_equal(dpu_push_sg_xfer(set, to, "pointers", 0, 8, &blocks, 0),
                     DPU_ERR_SG_NOT_MRAM_SYMBOL);
    struct dpu_set_t plain;
    OK(dpu_alloc(1, NULL, &plain));
    OK(dpu_load(plain, "worker", NULL));
    assert_int_equal(scatter(plain, to, "block", whole, 0), DPU_ERR_SG_NOT_ACTIVATED);
    OK(dpu_free(plain));
}

static void a_dpus_pointers_lead_to_its_variables(void **state)
{
    (void)state;
    struct dpu_set_t dpu = dpu_number(9);
    uint32_t pointers[2];
    struct dpu_symbol_t symbol;
    uint64_t word = 0;
    OK(dpu_launch(dpu, DPU_SYNCHRONOUS));
    OK(dpu_copy_from(dpu, "pointers", 0, pointers, sizeof pointers));
    OK(dpu_get_symbol(dpu_get_program(dpu.dpu), "total", &symbol));
    assert_int_equal(symbol.address, pointers[0]);
    OK(dpu_get_symbol(dpu_get_program(dpu.dpu), "block", &symbol));
    assert_int_equal(symbol.address, MRAM_BIT | pointers[1]);
    OK(dpu_get_symbol(dpu_get_program(dpu.dpu), DPU_MRAM_HEAP_POINTER_NAME, &symbol));
    assert_int_equal(symbol.address + symbol.size, MRAM_BIT + (64 << 20));

    OK(dpu_copy_from_wram_for_dpu(dpu.dpu, (dpuword_t *)&word, pointers[0] / 4, 1));
    assert_int_equal(word, 1000);
    OK(dpu_broadcast_to_symbol(set, (struct dpu_symbol_t){MRAM_BIT | pointers[1], 16}, 8,
                               "12345678", 8, DPU_XFER_DEFAULT));
    assert_block(65, "12345678");
}

static void mram_is_reached_by_offset_even_before_a_load(void **state)
{
    (void)state;
    const uint32_t far = 32 << 20;
    struct dpu_rank_t *rank;
    struct dpu_transfer_matrix matrix;
    uint64_t words[64] = {0};
    OK(dpu_get_rank_of_type(NULL, &rank));
    struct dpu_t *dpu = dpu_get(rank, 1, 2);
    OK(dpu_copy_to_mram(dpu, far, (const uint8_t *)&(uint64_t){12}, 8));
    assert_int_equal(dpu_copy_to_mram(dpu, 4, (const uint8_t *)words, 8),
                     DPU_ERR_INVALID_MRAM_ACCESS);
    assert_int_equal(dpu_copy_from_mram(dpu, (uint8_t *)words, 64 << 20, 8),
                     DPU_ERR_INVALID_MRAM_ACCESS);
    assert_int_equal(dpu_copy_from_wram_for_dpu(dpu, (dpuword_t *)words, 16383, 2),
                     DPU_ERR_INVALID_WRAM_ACCESS);
    OK(dpu_load(dpu_set_from_rank(&rank), "worker", NULL));
    dpu_transfer_matrix_clear_all(rank, &matrix);
    for (size_t index = 0; index < COUNT(words); index++) {
        matrix.ptr[index] = &words[index];
    }
    matrix.offset = far;
    matrix.size = 8;
    OK(dpu_copy_from_mrams(rank, &matrix));
    assert_int_equal(words[8 * 2 + 1], 12);
    assert_ptr_equal(dpu_transfer_matrix_get_ptr(dpu, &matrix), &words[8 * 2 + 1]);
    OK(dpu_free_rank(rank));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SET_TEST(blocks_are_gathered_and_scattered_in_order),
        SET_TEST(each_wrong_scatter_has_its_error),
        SET_TEST(a_dpus_pointers_lead_to_its_variables),
        cmocka_unit_test(mram_is_reached_by_offset_even_before_a_load),
    };
    return cmocka_run_group_tests(tests, build_worker, leave_shell);
}
