/* The bank's place in host memory, and its images. */
#include "device/bank.h"
#include "platform/paths.h"
#include "support/files.h"

#include <stdlib.h>

static void host_pointers_are_as_aligned_as_their_offsets(void **state)
{
    (void)state;
    pim_bank_t banks[3];
    for (size_t index = 0; index < COUNT(banks); index++) {
        assert_true(pim_bank_open(&banks[index]));
        assert_int_equal((uintptr_t)banks[index].bytes % PIM_BANK_BYTES, 0);
    }
    for (size_t index = 0; index < COUNT(banks); index++) {
        pim_bank_close(&banks[index]);
    }
}

static void an_image_replaces_the_last_and_has_the_banks_size(void **state)
{
    (void)state;
    pim_error_t error;
    pim_bank_t bank;
    assert_true(pim_make_folder("images", &error));
    assert_true(pim_bank_open(&bank));
    write_file("images/bank", "old", 3);
    bank.bytes[5000] = '\n';
    assert_null(pim_bank_save(&bank, "images/bank"));
    bank.bytes[0] = bank.bytes[5000] = 1;
    assert_null(pim_bank_load(&bank, "images/bank"));
    assert_int_equal(bank.bytes[0], 0);
    assert_int_equal(bank.bytes[5000], '\n');

    pim_path_info_t info;
    assert_true(pim_path_info("images/bank", &info));
    assert_int_equal(info.bytes, PIM_BANK_BYTES);
    assert_string_equal(pim_bank_save(&bank, "images"), "not a regular file");
    assert_non_null(pim_bank_save(&bank, "images/absent/bank"));
    pim_words_t names = {0};
    assert_true(pim_list_folder("images", &names));
    assert_int_equal(names.count, 1);
    pim_words_free(&names);
    pim_bank_close(&bank);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(host_pointers_are_as_aligned_as_their_offsets),
        cmocka_unit_test(an_image_replaces_the_last_and_has_the_banks_size),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
