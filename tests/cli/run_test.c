/* pim-emu run, and wrong calls of any command. */
#include "support/shell.h"
#include "toolchain/sources.h"

#include <string.h>

#define KERNELS "root/tests/cli/kernels/"

static void wrong_calls_exit_with_2(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"frobnicate", "unknown command"},
        {"suggest my.trace", "try pim-emu bench suggest"},
        {"run", "needs a C file"},
        {"run absent.c", "absent.c: No such file"},
        {"run a.c --tasklets 25", "from 1 to 24"},
        {"run a.c --tasklets 17 --model v1B", "from 1 to 16"},
        {"run a.c --tasklets 2 -DNR_TASKLETS=3", "contradicts"},
        {"run a.c --design best", "unknown design 'best'"},
        {"run a.c --seed 1 --engine timed", "need the native engine"},
        {"run a.c --json", "unknown option --json"},
        {"run a.c --seed", "needs a value"},
        {"run a.c --toolchain gcc", "takes standin or upmem"},
        {"run a.c --toolchain upmem --leaks", "needs the timed engine"},
        {"run a.c --record trace --dpus 2", "--record needs one DPU"},
        {"run own.c -o ./own.c", "would be overwritten"},
        {"run own.c root/include/pim_malloc.h", "pim_malloc.h is a header"},
        {"size --strict=yes", "takes no value"},
        {"--strict size", "options follow the command"},
        {"inspect", "takes one image"},
        {"inspect absent", "absent: No such file"},
        {"env now", "takes no arguments"},
        {"bench", "micro trace"},
        {"bench trace", "takes one file"},
        {"bench trace " EXAMPLES "list.c", "list.c:"},
    };
    shell(0, "cp " EXAMPLES "list.c own.c");
    for (size_t index = 0; index < COUNT(cases); index++) {
        tool(2, "%s", cases[index][0]);
        assert_contains(err, cases[index][1]);
        assert_string_equal(out, "");
    }
}

static void the_example_runs(void **state)
{
    (void)state;
    tool(0, "run " EXAMPLES "list.c --tasklets=2 --dpus 2 --stats --profile");
    assert_string_equal(out, "sum 10100, heap PIM_OK\nsum 10100, heap PIM_OK\n");
    assert_contains(err, "DMA bytes");
    assert_contains(err, "pim_malloc\n");
    tool(0, "run " EXAMPLES "list.c --sanitize thread");
    assert_string_equal(out, "sum 80800, heap PIM_OK\n");
    assert_string_equal(err, "");
    tool(1, "run " EXAMPLES "list.c --cycle-limit 1000");
    assert_contains(err, "cycle limit");
}

static void every_design_keeps_the_contract(void **state)
{
    (void)state;
    static const char *const ways[] = {"--tasklets 1", "--tasklets 16", "--tasklets 24",
                                       "--tasklets 24 --engine native"};
    for (const pim_design_t *design = pim_designs; design->name != NULL; design++) {
        for (size_t index = 0; index < COUNT(ways); index++) {
            tool(0, "run " KERNELS "contract*.c --design %s %s", design->name, ways[index]);
        }
    }
}

static void inline_calls_keep_it_too(void **state)
{
    (void)state;
    tool(0, "run " KERNELS "typed.c --tasklets 16");
    tool(0, "run " KERNELS "typed.c --tasklets 3 --design hwsw");
    tool(0, "run " KERNELS "typed.c --engine native");
}

/* The recipe of the guide, with warnings that a user may have on. */
static void one_added_file_is_the_whole_allocator(void **state)
{
    (void)state;
    tool(0, "cc -O2 -Wall -Wextra -Werror -DNR_TASKLETS=2 -Iroot/include root/src/pim_malloc.c "
            "-o typed " KERNELS "typed.c");
    tool(0, "run typed");
}

static void sanitizers_name_the_line(void **state)
{
    (void)state;
    tool(1, "run " KERNELS "mistakes.c -DPAST_THE_END --sanitize address --tasklets 1");
    assert_contains(err, "heap overflow: store of 1 byte");
    assert_contains(err, "mistakes.c:17");
    assert_contains(err, "mistakes.c:13");
    tool(1, "run " KERNELS "mistakes.c -DAFTER_FREE --sanitize address --tasklets 1 --seed 1");
    assert_contains(err, "use after free: load of 1 byte");
    assert_contains(strstr(err, "allocated by tasklet 0"), "mistakes.c:13");
    assert_contains(strstr(err, "freed by tasklet 0"), "mistakes.c:21");
    tool(1, "run " KERNELS "mistakes.c -DFREED_TWICE --sanitize address --tasklets 2");
    assert_contains(err, "double free");
    assert_contains(err, "mistakes.c:24");
    tool(1, "run " KERNELS "mistakes.c -D RACE --sanitize thread --tasklets 2");
    assert_contains(strstr(err, "SUMMARY"), "mistakes.c:19");
    assert_contains(err, "'tasklet 1'");
    tool(1, "run " KERNELS "neighbours.c -DSTRIDE=1 --sanitize thread --seed 1");
    assert_contains(err, "narrow_store_rewrites_whole_mram_word");
    assert_contains(err, "neighbours.c:23");
    tool(0, "run " KERNELS "neighbours.c --sanitize thread --leaks");
    assert_contains(err, "leak: 128 bytes in 1 block");
    assert_contains(err, "neighbours.c:17");
    tool(1, "run " KERNELS "neighbours.c --fail-allocation 1");
    assert_contains(err, "tasklet 0 returned 7");
    tool(0, "run " EXAMPLES "list.c --sanitize address");
}

static void the_allocator_is_compiled_only_if_it_is_called(void **state)
{
    (void)state;
    shell(0, "echo 'int main(void) { return 0; }' >plain.c && export PIM_CACHE_DIR=$PWD/cache &&"
             "\"$PIM_EMU\" run plain.c && ls cache >before &&"
             "\"$PIM_EMU\" run plain.c --tasklets 7 --design hwsw && ls cache | cmp - before");
}

static void the_cache_is_optional(void **state)
{
    (void)state;
    shell(0, "PIM_CACHE_DIR=/dev/null/none \"$PIM_EMU\" run " EXAMPLES "list.c");
    assert_string_equal(out, "sum 80800, heap PIM_OK\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_calls_exit_with_2),
        cmocka_unit_test(the_example_runs),
        cmocka_unit_test(every_design_keeps_the_contract),
        cmocka_unit_test(inline_calls_keep_it_too),
        cmocka_unit_test(one_added_file_is_the_whole_allocator),
        cmocka_unit_test(sanitizers_name_the_line),
        cmocka_unit_test(the_allocator_is_compiled_only_if_it_is_called),
        cmocka_unit_test(the_cache_is_optional),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
