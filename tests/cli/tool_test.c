/* pim-emu as a user calls it. Meson names the tool in $PIM_EMU. */
#include "sdk/toolchain.h"
#include "support/files.h"

#include <cjson/cJSON.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define KERNELS "root/tests/cli/kernels/"
#define EXAMPLES "root/docs/examples/"

static char *out;
static char *err;

static int set_up(void **state)
{
    return enter_scratch(state) != 0 ? -1 : symlink(pim_source_root, "root");
}

static int tear_down(void **state)
{
    free(out);
    free(err);
    return leave_scratch(state);
}

static void tool(int status, const char *arguments)
{
    pim_words_t command = {0};
    pim_error_t error;
    pim_words_split(&command, "", "sh -c");
    pim_words_add(&command, "\"$PIM_EMU\" %s >out 2>err; test $? = %d", arguments, status);
    bool as_expected = pim_spawn(&command, &error);
    pim_words_free(&command);
    free(out);
    free(err);
    out = read_file("out", NULL);
    err = read_file("err", NULL);
    if (!as_expected) {
        fail_msg("pim-emu %s did not exit with %d:\n%s", arguments, status, err);
    }
}

static void wrong_calls_exit_with_2(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"frobnicate", "unknown command"},
        {"run", "needs a C file"},
        {"run absent.c", "absent.c: No such file"},
        {"run a.c --tasklets 25", "from 1 to 24"},
        {"run a.c --tasklets 17 --model v1B", "from 1 to 16"},
        {"run a.c --tasklets 2 -DNR_TASKLETS=3", "contradicts"},
        {"run a.c --design best", "unknown design 'best'"},
        {"run a.c --seed 1 --engine timed", "need the native engine"},
        {"run a.c --json", "unknown option --json"},
        {"run a.c --seed", "needs a value"},
        {"bench", "micro trace"},
        {"bench trace", "takes one file"},
        {"bench trace " EXAMPLES "list.c", "list.c:"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        tool(2, cases[index][0]);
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

static void the_sdk_agrees_on_both_engines(void **state)
{
    (void)state;
    static const char expected[] = "aabcd | 2.50|-1234567890 -123|00ff|z%|1240\n";
    tool(0, "run " KERNELS "sdk.c");
    assert_string_equal(out, expected);
    tool(0, "run " KERNELS "sdk.c --seed 3");
    assert_string_equal(out, expected);
}

static void every_design_keeps_the_contract(void **state)
{
    (void)state;
    static const char *const ways[] = {"--tasklets 1", "--tasklets 16", "--tasklets 24",
                                       "--tasklets 24 --engine native"};
    for (const pim_design_t *design = pim_designs; design->name != NULL; design++) {
        for (size_t index = 0; index < COUNT(ways); index++) {
            char *arguments =
                pim_format("run " KERNELS "contract*.c --design %s %s", design->name, ways[index]);
            tool(0, arguments);
            free(arguments);
        }
    }
}

static void sanitizers_name_the_line(void **state)
{
    (void)state;
    tool(1, "run " KERNELS "mistakes.c -DPAST_THE_END --sanitize address --tasklets 1");
    assert_contains(err, "mistakes.c:17");
    tool(1, "run " KERNELS "mistakes.c -D RACE --sanitize thread");
    assert_contains(err, "mistakes.c:19");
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

static double number(const cJSON *row, const char *key)
{
    assert_true(cJSON_IsNumber(cJSON_GetObjectItem(row, key)));
    return cJSON_GetObjectItem(row, key)->valuedouble;
}

static cJSON *bench(const char *arguments, int rows)
{
    tool(0, arguments);
    cJSON *result = cJSON_Parse(out);
    cJSON *found = cJSON_DetachItemFromObject(result, "rows");
    cJSON_Delete(result);
    assert_int_equal(cJSON_GetArraySize(found), rows);
    return found;
}

static void fast_stays_close_to_a_bump_pointer(void **state)
{
    (void)state;
    cJSON *rows = bench("bench micro --design fast --json", 12);
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        assert_true(number(row, "x_bump") >= 1 && number(row, "x_bump") <= 2.5);
    }
    cJSON_Delete(rows);
}

static void traces_are_replayed(void **state)
{
    (void)state;
    cJSON *rows = bench("bench trace " EXAMPLES "small.trace --design fast --tasklets 2 --json", 1);
    assert_int_equal(number(rows->child, "operations"), 18);
    assert_int_equal(number(rows->child, "peak_live_bytes"), 2 * (24 + 136 + 20000));
    assert_true(number(rows->child, "peak_footprint_bytes") >
                number(rows->child, "peak_live_bytes"));
    assert_true(number(rows->child, "cycles") > 0);
    cJSON_Delete(rows);
    write_file("huge", "Alloc(40000000),", 16);
    tool(1, "bench trace huge --design fast");
    assert_contains(err, "operation 1: the 32 MiB heap is full");
}

static void churn_does_not_slow_with_more_blocks(void **state)
{
    (void)state;
    cJSON *rows = bench("bench churn --design fast --tasklets 16 --json", 4);
    assert_true(number(cJSON_GetArrayItem(rows, 3), "mean_cycles") <=
                1.2 * number(cJSON_GetArrayItem(rows, 2), "mean_cycles"));
    cJSON_Delete(rows);
}

static void the_buddy_cache_saturates_at_64_bytes(void **state)
{
    (void)state;
    cJSON *rows = bench("bench buddy-cache --design hwsw --tasklets 1 --json", 6);
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        assert_int_equal(number(row, "hit_percent") > 98, number(row, "store_bytes") >= 64);
    }
    cJSON_Delete(rows);
}

static void the_strawman_slows_with_depth_and_company(void **state)
{
    (void)state;
    cJSON *rows = bench("bench heap-size --json", 24);
    assert_true(number(cJSON_GetArrayItem(rows, 23), "slowdown") > 3);
    cJSON_Delete(rows);
    rows = bench("bench contention --tasklets 4 --json", 1);
    assert_true(number(rows->child, "spinning_percent") > 70);
    assert_int_equal(cJSON_GetArraySize(cJSON_GetObjectItem(rows->child, "call_cycles")), 4);
    cJSON_Delete(rows);
    tool(0, "bench micro --design sw,strawman --tasklets 1");
    assert_contains(out, "geometric_speed_up");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_calls_exit_with_2),
        cmocka_unit_test(the_example_runs),
        cmocka_unit_test(the_sdk_agrees_on_both_engines),
        cmocka_unit_test(every_design_keeps_the_contract),
        cmocka_unit_test(sanitizers_name_the_line),
        cmocka_unit_test(a_heap_travels_between_engines),
        cmocka_unit_test(fast_stays_close_to_a_bump_pointer),
        cmocka_unit_test(traces_are_replayed),
        cmocka_unit_test(churn_does_not_slow_with_more_blocks),
        cmocka_unit_test(the_buddy_cache_saturates_at_64_bytes),
        cmocka_unit_test(the_strawman_slows_with_depth_and_company),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
