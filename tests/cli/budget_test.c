/* `fast` may not get slower or larger. Emulated cycles repeat exactly, so each limit is the figure
 * itself: lower it when a change gains something. They hold for the code of one compiler. */
#include "support/rows.h"

#include <stdlib.h>
#include <string.h>

#define SAME_COMPILER "clang --version | grep -q 'version 14\\.'"
#define COSTS "run root/tests/cli/kernels/costs.c"

typedef struct {
    const char *name;
    double on_1_tasklet, on_16_tasklets;
} cycles_t;

static void assert_at_most(const cJSON *row, const char *key, double limit)
{
    if (number(row, key) > limit) {
        fail_msg("%s was at most %.0f, and is now more in %s", key, limit,
                 cJSON_PrintUnformatted(row));
    }
}

static const char *text(const cJSON *row, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItem(row, key));
}

/* The rows of an experiment that also times a bump pointer. */
static cJSON *rows_of_fast(const char *arguments, size_t count)
{
    cJSON *rows = rows_of(arguments, 2 * (int)count);
    for (int index = cJSON_GetArraySize(rows); index-- != 0;) {
        if (strcmp(text(cJSON_GetArrayItem(rows, index), "design"), "fast") != 0) {
            cJSON_DeleteItemFromArray(rows, index);
        }
    }
    assert_int_equal(cJSON_GetArraySize(rows), count);
    return rows;
}

/* A program that fits a DPU today must fit it with every later release, so these may never rise. */
static void no_set_of_calls_needs_more_room(void **state)
{
    static const struct {
        const char *calls;
        double instructions, wram_bytes, stack_bytes;
    } sets[] = {
        /* The first leaves room for a program that nearly filled a DPU with release 72c1957. */
        {"init", 996, 7368, 160},
        {"init with own classes", 1087, 7376, 176},
        {"resume, suspend", 1150, 7328, 192},
        {"attach, detach", 1311, 7328, 240},
        {"recover, detach", 1311, 7328, 240},
        {"init, new, delete", 1072, 7368, 176},
        {"init, calloc", 1029, 7624, 176},
        {"init, realloc", 1343, 7368, 272},
        {"init, aligned_alloc", 1250, 7368, 224},
        {"init, trim, reset, root", 1116, 7368, 176},
        {"init, stats, walk", 1281, 7408, 192},
        {"init, check", 1349, 7368, 208},
        {"all but new, delete", 2843, 7680, 272},
    };
    (void)state;
    skip_unless(SAME_COMPILER);
    cJSON *rows = rows_of("size --calls --design fast", COUNT(sets));
    const cJSON *row = rows->child;
    for (size_t index = 0; index < COUNT(sets); index++, row = row->next) {
        assert_string_equal(text(row, "calls"), sets[index].calls);
        assert_at_most(row, "instructions", sets[index].instructions);
        assert_at_most(row, "wram_bytes", sets[index].wram_bytes);
        assert_at_most(row, "stack_bytes", sets[index].stack_bytes);
        assert_at_most(row, "atomic_bits", 8);
    }
    cJSON_Delete(rows);
}

/* The engine faults when a stack overflows, so this holds the analysis against a run. The figure is
 * for the deepest chain of calls, which the run need not take. */
static void the_stack_figure_is_what_a_run_needs(void **state)
{
    static const char run[] = "run root/emu/bench/kernels/size.c --tasklets 1";
    (void)state;
    cJSON *rows = rows_of("size --design fast --tasklets 1", 1);
    int bytes = (int)number(rows->child, "all_stack_bytes") + 64; /* main and _start */
    assert_at_most(rows->child, "metadata_bytes", 393320);
    cJSON_Delete(rows);
    tool(0, "%s -DSTACK_SIZE_DEFAULT=%d", run, bytes);
    tool(1, "%s -DSTACK_SIZE_DEFAULT=%d", run, bytes * 3 / 5 / 8 * 8); /* a multiple of 8 */
    assert_contains(err, "stack overflow");
}

static void the_microbenchmark(void **state)
{
    static const struct {
        double tasklets, size, malloc_cycles, free_cycles;
    } micro[] = {
        {1, 32, 363, 726},   {1, 256, 444, 792},   {1, 4096, 481, 1896},
        {16, 32, 565, 1062}, {16, 256, 738, 1148}, {16, 4096, 853, 2575},
    };
    (void)state;
    skip_unless(SAME_COMPILER);
    cJSON *rows = rows_of_fast("bench micro --design fast", COUNT(micro));
    const cJSON *row = rows->child;
    for (size_t index = 0; index < COUNT(micro); index++, row = row->next) {
        assert_true(number(row, "tasklets") == micro[index].tasklets &&
                    number(row, "size") == micro[index].size && number(row, "x_bump") >= 1);
        assert_at_most(row, "malloc_cycles", micro[index].malloc_cycles);
        assert_at_most(row, "free_cycles", micro[index].free_cycles);
    }
    cJSON_Delete(rows);
}

static void a_malloc_and_its_free_at_every_size(void **state)
{
    static const struct {
        double size, on_1_tasklet, on_16_tasklets;
    } sizes[] = {
        {16, 1066, 1594},   {24, 1066, 1594},    {28, 1066, 1594},    {32, 1066, 1594},
        {40, 1089, 1626},   {58, 1088, 1625},    {64, 1088, 1625},    {72, 1125, 1693},
        {126, 1130, 1701},  {128, 1130, 1701},   {136, 1145, 1729},   {189, 1185, 1803},
        {256, 1213, 1851},  {264, 1245, 1913},   {374, 1306, 2024},   {512, 1262, 1885},
        {520, 1487, 2356},  {904, 1427, 2116},   {1024, 1427, 2116},  {1032, 1909, 3139},
        {1923, 1762, 2587}, {2048, 1762, 2587},  {2056, 1982, 3283},  {3123, 2354, 3408},
        {4096, 2354, 3408}, {4104, 2408, 3850},  {5271, 2412, 4119},  {8192, 3292, 5102},
        {8200, 3285, 4988}, {14698, 3325, 5367}, {16384, 3332, 5401}, {16392, 3315, 5560},
    };
    (void)state;
    skip_unless(SAME_COMPILER);
    cJSON *rows = rows_of_fast("bench sizes --design fast", 2 * COUNT(sizes));
    size_t index = 0;
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        assert_true(number(row, "size") == sizes[index].size);
        assert_at_most(row, "pair_cycles",
                       number(row, "tasklets") == 1 ? sizes[index].on_1_tasklet
                                                    : sizes[index].on_16_tasklets);
        index = (index + 1) % COUNT(sizes);
    }
    cJSON_Delete(rows);
}

static void a_heap_in_use(void **state)
{
    static const cycles_t churn[] = {
        {"pairs", 886, 891},
        {"10k of 16-2048", 2380, 3088},
        {"10k of 16-256", 2439, 3084},
        {"100k of 16-256", 2483, 3258},
        {"page boundary", 886, 897},
        {"producer-consumer", 1884, 2921},
        {"realloc growth", 7310, 34671},
        {"large, fragmented", 3964, 5216},
    };
    (void)state;
    skip_unless(SAME_COMPILER);
    cJSON *one = rows_of("bench churn --design fast --tasklets 1", COUNT(churn));
    cJSON *sixteen = rows_of("bench churn --design fast --tasklets 16", COUNT(churn));
    for (int index = 0; index < (int)COUNT(churn); index++) {
        assert_string_equal(text(cJSON_GetArrayItem(one, index), "case"), churn[index].name);
        assert_at_most(cJSON_GetArrayItem(one, index), "mean_cycles", churn[index].on_1_tasklet);
        assert_at_most(cJSON_GetArrayItem(sixteen, index), "mean_cycles",
                       churn[index].on_16_tasklets);
    }
    cJSON_Delete(one);
    cJSON_Delete(sixteen);
}

/* For a line "NAME: CYCLES" of the last command's output. */
static void assert_printed_at_most(const char *name, double limit)
{
    assert_contains(out, name);
    double cycles = strtod(strstr(out, name) + strlen(name) + 1, NULL);
    if (cycles == 0 || cycles > limit) {
        fail_msg("%s took at most %.0f cycles, and now takes %.0f", name, limit, cycles);
    }
}

static void the_inline_calls_and_the_slowest_ones(void **state)
{
    static const cycles_t costs[] = {
        {"pim_new and pim_delete of 136 B", 816, 1241},
        {"16 to 256 B in 32 MiB", 1802, 2534},
        /* Tasklets share the arenas of these two heaps. */
        {"16 to 256 B in 1 MiB", 1802, 6650},
        {"16 to 256 B in 256 KB", 1826, 43339},
        {"8 to 128 KB in 32 MiB", 4369, 8159},
        {"suspend and resume, empty", 243117, 480304},
        {"a malloc that fails", 146792, 1005046},
        {"suspend and resume, every cache in use", 321188, 1598400},
        {"suspend and resume, full", 256406, 692197},
        {"detach and attach, full", 34249419, 34802913},
        {"malloc and free of 1 MiB", 8216, 8227},
        /* A search for pages reads every word of the pool that lies before the fit. */
        {"8 KB past holes of 4 KB", 65207, 65207},
        {"64 KB past holes of 60 KB", 181477, 181466},
        {"1 MiB past holes of 1,020 KB", 34946, 34957},
    };
    (void)state;
    skip_unless(SAME_COMPILER);
    tool(0, COSTS " --tasklets 1");
    for (size_t index = 0; index < COUNT(costs); index++) {
        assert_printed_at_most(costs[index].name, costs[index].on_1_tasklet);
    }
    tool(0, COSTS " --tasklets 16");
    for (size_t index = 0; index < COUNT(costs); index++) {
        assert_printed_at_most(costs[index].name, costs[index].on_16_tasklets);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_set_of_calls_needs_more_room),
        cmocka_unit_test(the_stack_figure_is_what_a_run_needs),
        cmocka_unit_test(the_microbenchmark),
        cmocka_unit_test(a_malloc_and_its_free_at_every_size),
        cmocka_unit_test(a_heap_in_use),
        cmocka_unit_test(the_inline_calls_and_the_slowest_ones),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
