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
    WITHIN(rows, "malloc_cycles", 317, 399, 470, 518, 656, 746);
    WITHIN(rows, "free_cycles", 972, 1016, 1700, 1417, 1497, 2361);
    cJSON_Delete(rows);
}

/* On one tasklet, and then on 16. */
static void a_malloc_and_its_free_at_every_size(void **state)
{
    (void)state;
    skip_unless(SAME_COMPILER);
    cJSON *rows = rows_of("bench sizes --design fast", 128);
    WITHIN(rows, "pair_cycles", 1288, 1288, 1266, 1266, 1286, 1274, 1274, 1310, 1314, 1314, 1329,
           1366, 1393, 1422, 1479, 1551, 1646, 1890, 1890, 2062, 2539, 2539, 2312, 2147, 2147, 2906,
           2916, 3525, 3538, 3804, 3823, 3812, 1933, 1933, 1901, 1901, 1956, 1930, 1930, 2014, 2013,
           2013, 2042, 2094, 2121, 2177, 2254, 2338, 2495, 2784, 2784, 3101, 3725, 3725, 3340, 3094,
           3094, 4267, 4280, 5235, 5573, 5787, 5783, 6203);
    cJSON_Delete(rows);
}

static void churn(void **state)
{
    (void)state;
    skip_unless(SAME_COMPILER);
    cJSON *rows = rows_of("bench churn --design fast --tasklets 1", 8);
    WITHIN(rows, "mean_cycles", 1193, 2109, 2156, 2194, 1171, 1745, 7944, 3528);
    cJSON_Delete(rows);
    rows = rows_of("bench churn --design fast --tasklets 16", 8);
    WITHIN(rows, "mean_cycles", 1221, 2938, 2804, 2968, 1210, 3739, 40996, 18386);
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
    WITHIN(rows, "instructions", 1560);
    WITHIN(rows, "all_instructions", 3429);
    WITHIN(rows, "wram_bytes", 8184);
    WITHIN(rows, "stack_bytes", 272);
    WITHIN(rows, "all_stack_bytes", 336);
    WITHIN(rows, "atomic_bits", 8);
    WITHIN(rows, "metadata_bytes", 393320);
    cJSON_Delete(rows);
}

/* The engine faults when a stack overflows, so this holds the analysis against a run. The
 * figure is for a realloc that has to drain runs, which goes a few frames deeper than this one. */
static void the_stack_figure_is_what_a_run_needs(void **state)
{
    (void)state;
    cJSON *rows = rows_of("size --design fast --tasklets 1", 1);
    int bytes = (int)number(rows->child, "all_stack_bytes") + 2 * 16; /* main and _start */
    cJSON_Delete(rows);
    tool(0, "run root/emu/bench/kernels/size.c -DALL_CALLS --tasklets 1 -DSTACK_SIZE_DEFAULT=%d",
         bytes);
    tool(1, "run root/emu/bench/kernels/size.c -DALL_CALLS --tasklets 1 -DSTACK_SIZE_DEFAULT=%d",
         bytes * 3 / 5 / 8 * 8); /* a stack is a multiple of 8 */
    assert_contains(err, "stack overflow");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_microbenchmark),
        cmocka_unit_test(a_malloc_and_its_free_at_every_size),
        cmocka_unit_test(churn),
        cmocka_unit_test(the_slowest_calls),
        cmocka_unit_test(sizes),
        cmocka_unit_test(the_stack_figure_is_what_a_run_needs),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
