/* MRAM images, and pim-emu inspect. */
#include "support/shell.h"

#define KERNELS "root/tests/cli/kernels/"

static void a_heap_travels_between_engines(void **state)
{
    (void)state;
    tool(0, "run " KERNELS "keep.c --save-mram image");
    assert_string_equal(out, "run 1\n");
    tool(0,
         "run " KERNELS "keep.c --load-mram image --save-mram image --engine native --tasklets 3");
    assert_string_equal(out, "run 2\n");
    tool(0, "run " KERNELS "keep.c --load-mram image --tasklets 1");
    assert_string_equal(out, "run 3\n");
}

static void a_second_program_frees_the_first_ones_tree(void **state)
{
    (void)state;
    static const char *const engines[] = {"native", "timed"};
    for (size_t first = 0; first < 2; first++) {
        tool(0, "run " EXAMPLES "tree/build.c --save-mram tree --engine %s", engines[first]);
        tool(0,
             "run " EXAMPLES
             "tree/consume.c --load-mram tree --tasklets 3 --save-mram empty --engine %s",
             engines[1 - first]);
        assert_string_equal(out, "read 1000 keys in order, 0 blocks left\n");
    }
    tool(1, "run " EXAMPLES "tree/consume.c --load-mram tree --design sw");
    assert_string_equal(out, "PIM_ERR_HEAP_DESIGN\n");
}

static void inspect_shows_the_heap(void **state)
{
    (void)state;
    tool(0, "run " EXAMPLES "tree/build.c --save-mram tree");
    tool(0, "inspect tree");
    assert_contains(out, "A sound fast heap at 0x00400000\n");
    assert_contains(out, "     16    1000    16000\n");
    tool(0, "inspect tree | grep -E '^0x00400000  mmmm[1-9#][1-9#.]{15}[.]{44}$'");
    shell(0, "tail -c +4000001 tree | head -c 300000 >part; \"$PIM_EMU\" inspect part --json "
             "--base 194304");
    assert_contains(out, "\"live_blocks\":\t1000,");
    tool(0, "inspect root/tests/allocator/images/hwsw-v1.img");
    assert_contains(out, "A sound hwsw heap");
}

static void inspect_says_what_is_wrong(void **state)
{
    (void)state;
    tool(1, "inspect " EXAMPLES "list.c");
    assert_contains(err, "holds no heap");
    tool(0, "run " EXAMPLES "list.c --save-mram open");
    tool(0, "inspect open");
    assert_contains(out, "It was never detached");
    tool(0, "run " EXAMPLES "list.c --save-mram open --design sw");
    tool(1, "inspect open");
    assert_contains(err, "call pim_detach");
    shell(1,
          "head -c 65700 root/tests/allocator/images/fast-v1.img >cut; \"$PIM_EMU\" inspect cut");
    assert_contains(err, "cut: the heap at offset 65536 cannot be read: it is damaged");
    assert_string_equal(out, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_heap_travels_between_engines),
        cmocka_unit_test(a_second_program_frees_the_first_ones_tree),
        cmocka_unit_test(inspect_shows_the_heap),
        cmocka_unit_test(inspect_says_what_is_wrong),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
