/* With -DPIM_SDK_FIXED_BANK, DPU_MRAM_HEAP_POINTER is a constant. */
#include "support/test.h"

#include <mram.h>
#include <pim_sdk.h>

static __mram_ptr uint64_t *const inbox = (__mram_ptr uint64_t *)DPU_MRAM_HEAP_POINTER + 8;

static int add_one(void)
{
    __dma_aligned uint64_t word;
    mram_read(inbox, &word, sizeof word);
    *inbox = word + 1;
    return 0;
}

static void each_dpu_in_turn_has_the_bank_and_finds_it_empty(void **state)
{
    (void)state;
    for (int round = 0; round < 2; round++) {
        pim_emu_t *dpu = pim_emu_create(NULL);
        assert_non_null(dpu);
        assert_null(pim_emu_create(NULL));
        pim_sdk_load(dpu, add_one, 1);
        assert_int_equal(pim_sdk_launch(dpu, NULL), PIM_EMU_OK);
        assert_ptr_equal(inbox, pim_emu_mram(dpu) + 64);
        assert_int_equal(*inbox, 1);
        pim_emu_destroy(dpu);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_dpu_in_turn_has_the_bank_and_finds_it_empty),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
