/* `fast` may not get slower or larger. Emulated cycles repeat exactly, so each limit is the figure
 * itself: lower it when a change gains something. They hold for the code of one compiler. */
#include "support/rows.h"

#include <string.h>

#define SAME_COMPILER "clang --version | grep -q 'version 14\\.'"

/* The limits are for the rows in order; the bump pointer's are passed over. */
static void assert_within(const cJSON *rows, const char *key, const double *limits, size_t count)
{
    size_t index = 0;
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        if (strcmp(row->child->valuestring, "fast") != 0) {
            continue;
        }
        double limit = index < count ? limits[index] : -1;
        if (number(row, key) >= limit + 1) {
            fail_msg("%s of row %zu is %.1f; it was %.0f", key, index, number(row, key), limit);
        }
        index++;
    }
    assert_int_equal(index, count);
}
#define WITHIN(rows, key, ...)                                                                     \
    assert_within(rows, key, (double[]){__VA_ARGS__}, COUNT(((double[]){__VA_ARGS__})))

static void the_microbenchmark(void **state)
{
    (void)state;
    skip_unless(SAME_COMPILER);
    cJSON *rows = rows_of("bench micro --design fast", 12);
    WITHIN(rows, "malloc_cycles", 336, 418, 459, 522, 643, 701);
    WITHIN(rows, "free_cycles", 1842, 1690, 1873, 2704, 2321, 8834);
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        assert_true(number(row, "x_bump") >= 1 && number(row, "x_bump") <= 2);
    }
    cJSON_Delete(rows);
}

static void churn(void **state)
{
    (void)state;
    skip_unless(SAME_COMPILER);
    cJSON *rows = rows_of("bench churn --design fast --tasklets 1", 8);
    WITHIN(rows, "mean_cycles", 1559, 2366, 2423, 2460, 1559, 2028, 7748, 47214);
    cJSON_Delete(rows);
    rows = rows_of("bench churn --design fast --tasklets 16", 8);
    WITHIN(rows, "mean_cycles", 1839, 3020, 2936, 3080, 1838, 3668, 50981, 741451);
    cJSON_Delete(rows);
}

static void the_slowest_calls(void **state)
{
    (void)state;
    skip_unless(SAME_COMPILER);
    tool(0, "run root/tests/cli/kernels/worst.c --tasklets 1");
    assert_contains(out, "malloc that fails");
}

static void sizes(void **state)
{
    (void)state;
    skip_unless(SAME_COMPILER);
    cJSON *rows = rows_of("size", 5);
    WITHIN(rows, "instructions", 985);
    WITHIN(rows, "wram_bytes", 7376);
    WITHIN(rows, "stack_bytes", 144);
    WITHIN(rows, "all_stack_bytes", 192);
    WITHIN(rows, "atomic_bits", 8);
    WITHIN(rows, "metadata_bytes", 393320);
    cJSON_Delete(rows);
}

/* The engine faults when a stack overflows, so this holds the analysis against a run. */
static void the_stack_figure_is_what_a_run_needs(void **state)
{
    (void)state;
    cJSON *rows = rows_of("size --design fast --tasklets 1", 1);
    int bytes = (int)number(rows->child, "all_stack_bytes") + 2 * 16; /* main and _start */
    cJSON_Delete(rows);
    tool(0, "run root/emu/bench/kernels/size.c -DALL_CALLS --tasklets 1 -DSTACK_SIZE_DEFAULT=%d",
         bytes);
    tool(1, "run root/emu/bench/kernels/size.c -DALL_CALLS --tasklets 1 -DSTACK_SIZE_DEFAULT=%d",
         bytes - 32);
    assert_contains(err, "stack overflow");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_microbenchmark),
        cmocka_unit_test(churn),
        cmocka_unit_test(the_slowest_calls),
        cmocka_unit_test(sizes),
        cmocka_unit_test(the_stack_figure_is_what_a_run_needs),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
