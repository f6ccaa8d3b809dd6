/* pim-emu bench, for the experiments on the allocator alone. budget_test.c has the figures of
 * `fast`. */
#include "support/rows.h"

static void sizes_cover_each_power_of_two_and_what_lies_between(void **state)
{
    (void)state;
    enum { SIZES = 32 };
    cJSON *rows = rows_of("bench sizes --design fast --tasklets 2 --seed 5", 2 * SIZES);
    for (int index = 0; index < SIZES; index++) {
        const cJSON *row = cJSON_GetArrayItem(rows, SIZES + index);
        unsigned power = 16u << index / 3;
        const unsigned least[] = {power, power + 8, power + 9};
        const unsigned most[] = {power, power + 8, 2 * power - 1};
        assert_in_range(number(row, "size"), least[index % 3], most[index % 3]);
        assert_true(number(row, "net_cycles") > 0);
        assert_true(number(row, "pair_cycles") > number(row, "net_cycles"));
    }
    cJSON_Delete(rows);
}

static void traces_are_replayed(void **state)
{
    (void)state;
    cJSON *rows = rows_of("bench trace " EXAMPLES "small.trace --design fast --tasklets 2", 1);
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

static void churn_runs_on_another_design(void **state)
{
    (void)state;
    cJSON *rows = rows_of("bench churn --design hwsw --tasklets 3", 8);
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        assert_true(number(row, "mean_cycles") > 0 &&
                    number(row, "p99_cycles") <= number(row, "max_cycles"));
    }
    cJSON_Delete(rows);
}

static void the_buddy_cache_saturates_at_64_bytes(void **state)
{
    (void)state;
    cJSON *rows = rows_of("bench buddy-cache --design hwsw --tasklets 1", 6);
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        assert_int_equal(number(row, "hit_percent") > 98, number(row, "store_bytes") >= 64);
    }
    cJSON_Delete(rows);
}

static void the_strawman_slows_with_depth_and_company(void **state)
{
    (void)state;
    cJSON *rows = rows_of("bench heap-size", 24);
    assert_true(number(cJSON_GetArrayItem(rows, 23), "slowdown") > 3);
    cJSON_Delete(rows);
    rows = rows_of("bench contention --tasklets 4", 1);
    assert_true(number(rows->child, "spinning_percent") > 70);
    assert_int_equal(cJSON_GetArraySize(cJSON_GetObjectItem(rows->child, "call_cycles")), 4);
    cJSON_Delete(rows);
    tool(0, "bench micro --design sw,strawman --tasklets 1");
    assert_contains(out, "geometric_speed_up");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_cover_each_power_of_two_and_what_lies_between),
        cmocka_unit_test(traces_are_replayed),
        cmocka_unit_test(churn_runs_on_another_design),
        cmocka_unit_test(the_buddy_cache_saturates_at_64_bytes),
        cmocka_unit_test(the_strawman_slows_with_depth_and_company),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
