/* The case studies and the report, as a user calls them. */
#include "support/shell.h"

#include <cjson/cJSON.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GRAPH " " EXAMPLES "small-graph.csv "
#define REQUESTS " " EXAMPLES "small-requests.csv "
#define ODD_NAME "<img src=x> it's $(a) `b`.csv"
#define SMALL_REPORT "report -o pages/small --only graph,trace --design fast --graph odd"
#define SMALL_PAGE "pages/small/index.html"

static cJSON *result_of(const char *arguments)
{
    tool(0, "bench %s --json", arguments);
    return cJSON_Parse(out);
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
        {"bench graph a b", "takes at most one file"},
        {"bench graph" REQUESTS, "small-requests.csv:6: no line has two vertex ids"},
        {"bench attention" GRAPH, "small-graph.csv:2: no header"},
        {"bench graph --layout list,tree", "--layout takes"},
        {"bench micro --dpus 2", "bench micro does not take --dpus"},
        {"bench attention --dpus 100", "a multiple of 32"},
        {"bench design-space --design fast", "runs strawman on one tasklet"},
        {"report --only grpah", "no experiment 'grpah'"},
        {"report --dpus 4,0", "from 1 to 2560"},
        {"report --trace absent", "absent: No such file"},
        {"report -o out/below", "cannot write to the folder"},
        {"report --collect --only micro", "report/micro.json: No such file"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        tool(2, "%s", cases[index][0]);
        assert_contains(err, cases[index][1]);
        assert_string_equal(out, "");
    }
}

static void a_graph_gives_the_same_rows_on_any_cores(void **state)
{
    (void)state;
    assert_int_equal(setenv("PIM_JOBS", "1", 1), 0);
    cJSON *one = result_of("graph --design fast --dpus 3" GRAPH);
    assert_int_equal(setenv("PIM_JOBS", "4", 1), 0);
    cJSON *four = result_of("graph --design fast --dpus 3" GRAPH);
    assert_true(cJSON_Compare(one, four, true));
    assert_true(number(one, 3, "edges") == 12 && number(one, 3, "new_edges") == 4);
    assert_true(number(one, 3, "cycles") > 0);
    cJSON_Delete(one);
    cJSON_Delete(four);
}

static void only_the_list_layout_runs_on_a_slab(void **state)
{
    (void)state;
    cJSON *result = result_of("graph --design slab --layout list,array --dpus 2" GRAPH);
    assert_int_equal(cJSON_GetArraySize(cJSON_GetObjectItem(result, "rows")), 1);
    assert_true(number(result, 0, "mallocs") > 0);
    cJSON_Delete(result);
    tool(2, "bench graph --design slab --layout array" GRAPH);
    assert_contains(err, "a slab serves one size");
}

static void attention_counts_what_it_leaves_out(void **state)
{
    (void)state;
    cJSON *result = result_of("attention --design fast --dpus 32" REQUESTS);
    for (int row = 0; row < 2; row++) {
        assert_true(number(result, row, "requests") == 5 && number(result, row, "too_long") == 1);
        assert_true(number(result, row, "output_tokens") == 40 + 12 + 200 + 96);
    }
    assert_true(number(result, 0, "max_batch") == 1 && number(result, 1, "max_batch") == 4);
    cJSON_Delete(result);
}

/* Only BurstGPT says that a request without output has failed. */
static void a_failed_request_is_not_served(void **state)
{
    (void)state;
    static const char *const headers[] = {"arrival_time,input_tokens,output_tokens",
                                          "Timestamp,Request tokens,Response tokens"};
    for (int failed = 0; failed < 2; failed++) {
        shell(0, "printf '%s\\n3,30,11\\n19,12,0\\n64,25,20\\n' >log.csv", headers[failed]);
        cJSON *result = result_of("attention --design fast log.csv");
        for (int row = 0; row < 2; row++) {
            assert_true(number(result, row, "requests") == 3);
            assert_true(number(result, row, "failed") == failed);
            assert_true(number(result, row, "served") == 3 - failed);
        }
        cJSON_Delete(result);
    }
}

static void prefilling_costs_memory(void **state)
{
    (void)state;
    cJSON *result = result_of("fragmentation --design sw");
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
    cJSON *result = result_of("design-space --dpus 3");
    for (int row = 0; row < 12; row++) {
        assert_true(number(result, row, "dpus") == row % 3 + 1);
        assert_int_equal(number(result, row, "transfer_ms") == 0, row >= 9);
    }
    cJSON_Delete(result);
}

static void listed_runs_give_the_same_page(void **state)
{
    (void)state;
    skip_unless("command -v gnuplot");
    shell(0, "mkdir odd && cp" GRAPH "odd/graph");
    assert_int_equal(rename("odd/graph", "odd/" ODD_NAME), 0);
    tool(0, SMALL_REPORT);
    assert_string_equal(out, SMALL_PAGE "\n");
    assert_string_equal(err, "");
    char *page = read_file(SMALL_PAGE, NULL);
    assert_contains(page, "graph: &#60;img src=x&#62; it&#39;s $(a) `b`.csv");
    assert_contains(page, "<td>7.1x</td>");
    assert_contains(page, ">Edges added to the graph in a second");
    assert_null(strstr(page, "<img"));
    free(page);

    shell(0, "mv pages first");
    tool(0, SMALL_REPORT " --list | sh -e");
    tool(0, SMALL_REPORT " --collect");
    shell(0, "cmp first/small/index.html " SMALL_PAGE);
}

static void a_reason_has_the_runs_own_figures(void **state)
{
    (void)state;
    skip_unless("command -v gnuplot");
    tool(0, "report -o reasons --only fragmentation --design sw");
    char *page = read_file("reasons/index.html", NULL);
    assert_contains(page, "Our request asks for 3,145,728 bytes");
    free(page);
}

static void a_damaged_result_leaves_the_page_alone(void **state)
{
    (void)state;
    skip_unless("command -v gnuplot");
    shell(0, "echo old >index.html; printf '{\\n\"rows\": [' >micro.json");
    tool(2, "report -o . --only micro --collect");
    assert_contains(err, "./micro.json:2: the JSON is damaged or cut short");
    shell(0, "grep -qx old index.html");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wrong_calls_exit_with_2),
        cmocka_unit_test(a_graph_gives_the_same_rows_on_any_cores),
        cmocka_unit_test(only_the_list_layout_runs_on_a_slab),
        cmocka_unit_test(attention_counts_what_it_leaves_out),
        cmocka_unit_test(a_failed_request_is_not_served),
        cmocka_unit_test(prefilling_costs_memory),
        cmocka_unit_test(only_the_last_placement_transfers_nothing),
        cmocka_unit_test(listed_runs_give_the_same_page),
        cmocka_unit_test(a_reason_has_the_runs_own_figures),
        cmocka_unit_test(a_damaged_result_leaves_the_page_alone),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
