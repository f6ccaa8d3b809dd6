/* The case studies and the report, as a user calls them. Meson names the tool in $PIM_EMU. */
#include "sdk/toolchain.h"
#include "support/files.h"

#include <cjson/cJSON.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TOOL "\"$PIM_EMU\" "
#define GRAPH " \"$EXAMPLES/small-graph.csv\" "
#define REQUESTS " \"$EXAMPLES/small-requests.csv\" "
#define ODD_NAME "<img src=x> it's $(a) `b`.csv"
#define SMALL_REPORT TOOL "report -o . --only graph,trace --design fast --graph odd"

/* Runs a line of shell, and gives all that it printed, followed by "exit STATUS". */
static const char *shell(const char *line)
{
    static char *output;
    pim_words_t command = {0};
    pim_error_t error;
    pim_words_split(&command, "", "sh -c");
    pim_words_add(&command, "{ (%s); echo \"exit $?\"; } >output 2>&1", line);
    assert_true(pim_spawn(&command, &error));
    pim_words_free(&command);
    free(output);
    return output = read_file("output", NULL);
}

static cJSON *result_of(const char *line)
{
    const char *output = shell(line);
    assert_contains(output, "}\nexit 0\n");
    return cJSON_Parse(output);
}

static double number(const cJSON *result, int row, const char *key)
{
    const cJSON *cell =
        cJSON_GetObjectItem(cJSON_GetArrayItem(cJSON_GetObjectItem(result, "rows"), row), key);
    assert_true(cJSON_IsNumber(cell));
    return cJSON_GetNumberValue(cell);
}

static void wrong_calls_exit_with_2(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {TOOL "bench graph a b", "takes at most one file"},
        {TOOL "bench graph" REQUESTS, "small-requests.csv:6: no line has two vertex ids"},
        {TOOL "bench attention" GRAPH, "small-graph.csv:2: no header"},
        {TOOL "bench graph --layout list,tree", "--layout takes"},
        {TOOL "bench micro --dpus 2", "bench micro does not take --dpus"},
        {TOOL "bench attention --dpus 100", "a multiple of 32"},
        {TOOL "bench design-space --design fast", "runs strawman on one tasklet"},
        {TOOL "report --only grpah", "no experiment 'grpah'"},
        {TOOL "report --dpus 4,0", "from 1 to 2560"},
        {TOOL "report --trace absent", "absent: No such file"},
        {TOOL "report -o output/below", "cannot write to the folder"},
        {TOOL "report --collect --only micro", "report/micro.json: No such file"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        const char *output = shell(cases[index][0]);
        assert_contains(output, cases[index][1]);
        assert_contains(output, "exit 2");
    }
}

static void a_graph_gives_the_same_rows_on_any_cores(void **state)
{
    (void)state;
    cJSON *one = result_of("PIM_JOBS=1 " TOOL "bench graph --design fast --dpus 3 --json" GRAPH);
    cJSON *four = result_of("PIM_JOBS=4 " TOOL "bench graph --design fast --dpus 3 --json" GRAPH);
    assert_true(cJSON_Compare(one, four, true));
    assert_true(number(one, 3, "edges") == 12 && number(one, 3, "new_edges") == 4);
    assert_true(number(one, 3, "cycles") > 0);
    cJSON_Delete(one);
    cJSON_Delete(four);
}

static void attention_counts_what_it_leaves_out(void **state)
{
    (void)state;
    cJSON *result = result_of(TOOL "bench attention --design fast --dpus 32 --json" REQUESTS);
    for (int row = 0; row < 2; row++) {
        assert_true(number(result, row, "requests") == 5 && number(result, row, "too_long") == 1);
        assert_true(number(result, row, "output_tokens") == 40 + 12 + 200 + 96);
    }
    assert_true(number(result, 0, "max_batch") == 1 && number(result, 1, "max_batch") == 4);
    cJSON_Delete(result);
}

static void prefilling_costs_memory(void **state)
{
    (void)state;
    cJSON *result = result_of(TOOL "bench fragmentation --design sw --json");
    for (int row = 0; row < 3; row++) {
        assert_true(number(result, row, "prefilled_ratio") > number(result, row, "lazy_ratio"));
        assert_true(number(result, row, "lazy_ratio") >= 1);
    }
    assert_true(number(result, 2, "requested_bytes") == 384 * 32 * 256);
    cJSON_Delete(result);
}

static void only_the_last_placement_transfers_nothing(void **state)
{
    (void)state;
    cJSON *result = result_of(TOOL "bench design-space --dpus 3 --json");
    for (int row = 0; row < 12; row++) {
        assert_true(number(result, row, "dpus") == row % 3 + 1);
        assert_int_equal(number(result, row, "transfer_ms") == 0, row >= 9);
    }
    cJSON_Delete(result);
}

static void listed_runs_give_the_same_page(void **state)
{
    (void)state;
    assert_contains(shell("mkdir odd && cp" GRAPH "odd/graph"), "exit 0");
    assert_int_equal(rename("odd/graph", "odd/" ODD_NAME), 0);
    assert_string_equal(shell(SMALL_REPORT), "./index.html\nexit 0\n");
    char *page = read_file("index.html", NULL);
    assert_contains(page, "graph: &#60;img src=x&#62; it&#39;s $(a) `b`.csv");
    assert_contains(page, "<td>7.1x</td>");
    assert_contains(page, "Update throughput");
    assert_contains(page, "</svg>");
    assert_null(strstr(page, "<img"));

    assert_contains(shell("rm *.json index.html && " SMALL_REPORT " --list | sh -e && " SMALL_REPORT
                          " --collect && rm -r odd"),
                    "exit 0");
    char *collected = read_file("index.html", NULL);
    assert_string_equal(collected, page);
    free(collected);
    free(page);
}

static void a_damaged_result_leaves_the_page_alone(void **state)
{
    (void)state;
    const char *output = shell("echo old >index.html; printf '{\\n\"rows\": [' >micro.json; " TOOL
                               "report -o . --only micro --collect; echo $?; cat index.html");
    assert_contains(output, "./micro.json:2: the JSON is damaged or cut short");
    assert_contains(output, "\n2\nold\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_calls_exit_with_2),
        cmocka_unit_test(a_graph_gives_the_same_rows_on_any_cores),
        cmocka_unit_test(attention_counts_what_it_leaves_out),
        cmocka_unit_test(prefilling_costs_memory),
        cmocka_unit_test(only_the_last_placement_transfers_nothing),
        cmocka_unit_test(listed_runs_give_the_same_page),
        cmocka_unit_test(a_damaged_result_leaves_the_page_alone),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
