/* cc -g unit_test.c $(pkg-config --cflags --libs pim-malloc cmocka) */
#include "queue.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static int set_up(void **state)
{
    *state = pim_emu_create(&(pim_emu_config_t){.junk_bytes = 1 << 20, .check_blocks = true});
    return *state == NULL || pim_init(NULL) != PIM_OK; /* this thread is tasklet 0 */
}

static int tear_down(void **state)
{
    pim_emu_destroy(*state);
    return 0;
}

/* A tasklet must end by returning, so it makes no CMocka assertion. */
static int push_and_pop(uint32_t tasklet, void *queue)
{
    (void)tasklet;
    return !queue_push(queue, "hello", 5) || queue_pop(queue) != 5;
}

static void survives_many_schedules(void **state)
{
    queue_t queue = {0};
    for (uint64_t seed = 0; seed < 50; seed++) {
        pim_emu_launch_t launch = {.tasklets = 8, .schedule = PIM_EMU_SEEDED, .seed = seed};
        if (pim_emu_launch(*state, push_and_pop, &queue, &launch) != PIM_EMU_OK) {
            fail_msg("seed %u: %s", (unsigned)seed, pim_emu_fault(*state));
        }
    }
    pim_stats_t stats;
    pim_stats(&stats);
    assert_int_equal(stats.live_blocks, 0);
}

static void keeps_its_messages_when_memory_runs_out(void **state)
{
    queue_t queue = {0};
    pim_emu_fail_allocation(*state, 2);
    assert_true(queue_push(&queue, "one", 3));
    assert_false(queue_push(&queue, "second", 6));
    assert_int_equal(queue_pop(&queue), 3);
    assert_int_equal(queue_pop(&queue), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(survives_many_schedules, set_up, tear_down),
        cmocka_unit_test_setup_teardown(keeps_its_messages_when_memory_runs_out, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
