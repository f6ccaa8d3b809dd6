/* cc -g set_test.c $(pkg-config --cflags --libs pim-sdk cmocka) -o set_test */
#define NR_TASKLETS 4
#define main kernel_main
#include "set.c" /* NOLINT(bugprone-suspicious-include) */
#undef main

#include <pim_sdk.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* Each pim_sdk_load gives these their initial values again. */
PIM_SDK_RESTORE(keys);
PIM_SDK_RESTORE(key_count);
PIM_SDK_RESTORE(members);
PIM_SDK_RESTORE(has_heap);
PIM_SDK_RESTORE(first);

static int set_up(void **state)
{
    pim_emu_t *dpu = pim_emu_create(&(pim_emu_config_t){.check_blocks = true});
    if (dpu == NULL) {
        return -1;
    }
    pim_sdk_load(dpu, kernel_main, NR_TASKLETS);
    *state = dpu;
    return 0;
}

static int tear_down(void **state)
{
    pim_emu_destroy(*state);
    return 0;
}

/* The seed decides the order in which the tasklets take turns. */
static void launch(pim_emu_t *dpu, uint64_t seed)
{
    pim_emu_launch_t options = {.schedule = PIM_EMU_SEEDED, .seed = seed};
    if (pim_sdk_launch(dpu, &options) != PIM_EMU_OK) {
        fail_msg("seed %u: %s", (unsigned)seed, pim_emu_fault(dpu));
    }
}

static uint32_t live_blocks(void)
{
    pim_stats_t stats;
    pim_stats(&stats);
    return stats.live_blocks;
}

static void a_second_launch_removes_what_the_first_added(void **state)
{
    for (uint64_t seed = 0; seed < 50; seed++) {
        launch(*state, seed);
        assert_int_equal(members, 6); /* the key 1 comes twice */
        launch(*state, seed);
        assert_int_equal(members, 0);
        assert_int_equal(live_blocks(), 0);
    }
}

static void a_failed_allocation_is_reported(void **state)
{
    key_count = 3;
    pim_emu_fail_allocation(*state, 2);
    assert_int_equal(pim_sdk_launch(*state, NULL), PIM_EMU_FAILED);
    assert_int_equal(members, 2);
}

/* Outside a launch this thread is tasklet 0, so it may call the kernel's functions itself. */
static void only_a_member_is_removed(void **state)
{
    (void)state;
    assert_int_equal(pim_init(NULL), PIM_OK);
    assert_true(add_key(7));
    assert_false(remove_key(8));
    assert_true(remove_key(7));
    assert_int_equal(members, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_second_launch_removes_what_the_first_added, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_failed_allocation_is_reported, set_up, tear_down),
        cmocka_unit_test_setup_teardown(only_a_member_is_removed, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
