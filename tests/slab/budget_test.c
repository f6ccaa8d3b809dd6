/* Slabs may not get slower or larger. The limits hold for the code of one compiler. */
#include "bench/pairs.h"
#include "support/rows.h"

#define SAME_COMPILER "clang --version | grep -q 'version 14\\.'"
#define CELLS 12 /* three patterns at four sizes */

static void on_one_tasklet_beside_the_lists(void **state)
{
    (void)state;
    static const unsigned limits[CELLS] = {230, 210, 210, 210, 220, 172,
                                           172, 172, 124, 128, 128, 128};
    skip_unless(SAME_COMPILER);
    cJSON *rows = rows_of("bench sizes --design slab --tasklets 1", PIM_NODE_ALLOCATORS * CELLS);
    for (int cell = 0; cell < CELLS; cell++) {
        double cycles = number(cJSON_GetArrayItem(rows, cell), "net_cycles");
        assert_in_range(cycles, 1, limits[cell]);
        assert_true(cycles <
                    number(cJSON_GetArrayItem(rows, PIM_LOCKED_LIST * CELLS + cell), "net_cycles"));
    }
    cJSON_Delete(rows);
}

/* The smallest size makes the most use of the locks. The loop is included. */
static void on_16_tasklets(void **state)
{
    (void)state;
    static const unsigned limits[PIM_PATTERNS] = {470, 500, 480};
    pim_error_t error;
    pim_pair_t pairs[PIM_PATTERNS];
    skip_unless(SAME_COMPILER);
    pim_program_t *program =
        pim_rival_build(&pim_node_allocators[PIM_SLAB], "sizes.c", "", 24, 16, &error);
    assert_non_null(program);
    assert_true(pim_pairs_run(program, 24, PIM_PATTERNS, true, pairs, &error));
    for (int pattern = 0; pattern < PIM_PATTERNS; pattern++) {
        assert_in_range(pairs[pattern].pair_cycles, 1, limits[pattern]);
    }
    pim_program_close(program);
}

static void a_slab_stays_small(void **state)
{
    (void)state;
    skip_unless(SAME_COMPILER);
    tool(0, "size --design slab --json");
    cJSON *result = cJSON_Parse(out);
    const cJSON *row = cJSON_GetObjectItem(result, "slabs")->child;
    assert_in_range(number(row, "instructions"), 1, 165);
    assert_in_range(number(row, "with_detach_and_attach"), 1, 288);
    assert_in_range(number(row, "a_second_slab_adds"), 1, 26);
    assert_in_range(number(row, "wram_bytes"), 1, 1272);
    cJSON_Delete(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_one_tasklet_beside_the_lists),
        cmocka_unit_test(on_16_tasklets),
        cmocka_unit_test(a_slab_stays_small),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
