/* Launches, schedules and the faults that end them. */
#include "support/test.h"

#define ROUNDS 20u
#define TASKLETS 4u

static const pim_emu_schedule_t schedules[] = {PIM_EMU_THREADS, PIM_EMU_SEEDED};

/* The launch must end this way under both schedules, with `text` in the report. */
static void expect(pim_emu_t *dpu, pim_emu_kernel_t kernel, void *context, uint32_t tasklets,
                   pim_emu_result_t result, const char *text)
{
    for (size_t index = 0; index < COUNT(schedules); index++) {
        pim_emu_launch_t launch = {
            .tasklets = tasklets, .schedule = schedules[index], .step_limit = 100000};
        assert_int_equal(pim_emu_launch(dpu, kernel, context, &launch), result);
        assert_contains(pim_emu_fault(dpu), text);
    }
}

static int count_under_lock(uint32_t tasklet, void *context)
{
    uint32_t *count = context;
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        pim_emu_lock(0);
        uint32_t seen = *count;
        pim_emu_yield();
        *count = seen + 1;
        pim_emu_unlock(0);
        pim_emu_barrier();
        bool all_arrived = *count % PIM_EMU_MAX_TASKLETS == 0;
        pim_emu_barrier();
        if (!all_arrived || tasklet != pim_emu_tasklet()) {
            return 1;
        }
    }
    return 0;
}

static void locks_and_barriers_order_24_tasklets(void **state)
{
    uint32_t count = 0;
    expect(*state, count_under_lock, &count, PIM_EMU_MAX_TASKLETS, PIM_EMU_OK, "");
    assert_int_equal(count, COUNT(schedules) * ROUNDS * PIM_EMU_MAX_TASKLETS);
    assert_int_equal(pim_emu_counters(*state).locks, count);
}

typedef struct {
    char order[TASKLETS * ROUNDS + 1];
    size_t length;
} history_t;

static int sign_history(uint32_t tasklet, void *context)
{
    history_t *history = context;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        pim_emu_lock(0);
        history->order[history->length++] = (char)('0' + tasklet);
        pim_emu_unlock(0);
    }
    return 0;
}

static history_t history_of(pim_emu_t *dpu, pim_emu_launch_t launch)
{
    history_t history = {.length = 0};
    launch.tasklets = TASKLETS;
    assert_launch(dpu, sign_history, &history, launch);
    return history;
}

static void a_seed_replays_exactly(void **state)
{
    pim_emu_launch_t launch = {.schedule = PIM_EMU_SEEDED, .seed = 1};
    history_t first = history_of(*state, launch);
    history_t again = history_of(*state, launch);
    launch.seed = 2;
    history_t other = history_of(*state, launch);
    assert_string_equal(first.order, again.order);
    assert_string_not_equal(first.order, other.order);
}

static uint32_t choose_highest(uint32_t runnable, uint32_t last, void *calls)
{
    (void)last;
    ++*(uint32_t *)calls;
    return 31 - (uint32_t)__builtin_clz(runnable);
}

static uint32_t choose_nobody(uint32_t runnable, uint32_t last, void *context)
{
    (void)runnable, (void)last, (void)context;
    return PIM_EMU_NO_TASKLET;
}

static void a_chooser_decides_the_order(void **state)
{
    uint32_t calls = 0;
    pim_emu_launch_t launch = {
        .schedule = PIM_EMU_CHOSEN, .choose = choose_highest, .choose_context = &calls};
    history_t history = history_of(*state, launch);
    for (uint32_t index = 0; index < TASKLETS * ROUNDS; index++) {
        assert_int_equal(history.order[index], '3' - index / ROUNDS);
    }
    /* The chooser is asked at each start, lock and unlock, except of the last tasklet, which runs
     * alone. */
    assert_int_equal(calls, (TASKLETS - 1) * (1 + 2 * ROUNDS));
}

static void impossible_launches_are_refused(void **state)
{
    const pim_emu_launch_t launches[] = {
        {.tasklets = PIM_EMU_MAX_TASKLETS + 1},
        {.schedule = PIM_EMU_CHOSEN},
        {.schedule = PIM_EMU_CHOSEN, .choose = choose_nobody, .tasklets = 2},
    };
    for (size_t index = 0; index < COUNT(launches); index++) {
        assert_int_equal(pim_emu_launch(*state, sign_history, NULL, &launches[index]),
                         PIM_EMU_FAULT);
        assert_string_not_equal(pim_emu_fault(*state), "");
    }
}

static int lock_crosswise(uint32_t tasklet, void *context)
{
    (void)context;
    pim_emu_lock(tasklet);
    pim_emu_barrier();
    if (tasklet < 2) {
        pim_emu_lock(1 - tasklet);
    } else if (tasklet == 2) {
        pim_emu_barrier();
    }
    return 0;
}

static void a_deadlock_says_who_waits_for_what(void **state)
{
    const char *const lines[] = {
        "tasklet 0 waits for a mutex held by tasklet 1",
        "tasklet 1 waits for a mutex held by tasklet 0",
        "tasklet 2 waits for the barrier",
        "tasklet 3 has ended",
    };
    for (size_t index = 0; index < COUNT(lines); index++) {
        expect(*state, lock_crosswise, NULL, TASKLETS, PIM_EMU_DEADLOCK, lines[index]);
    }
    history_t history = history_of(*state, (pim_emu_launch_t){.schedule = PIM_EMU_SEEDED});
    assert_int_equal(history.length, TASKLETS * ROUNDS);
}

static int fail_or_spin(uint32_t tasklet, void *spin)
{
    while (spin != NULL) {
        pim_emu_yield();
    }
    return tasklet == 2 ? 7 : 0;
}

static void failures_and_endless_loops_are_named(void **state)
{
    expect(*state, fail_or_spin, NULL, TASKLETS, PIM_EMU_FAILED, "tasklet 2 returned 7");
    expect(*state, fail_or_spin, state, 2, PIM_EMU_STEP_LIMIT, "limit of 100000 steps");
}

typedef struct {
    uint32_t offset;
    uint32_t wram_skew;
    uint32_t bytes;
    const char *rule;
    uint8_t *mram;
} transfer_t;

static int transfer_on_tasklet_1(uint32_t tasklet, void *context)
{
    const transfer_t *transfer = context;
    __attribute__((aligned(8))) uint8_t buffer[4096];
    if (tasklet == 1) {
        pim_emu_mram_read(transfer->mram + transfer->offset, buffer + transfer->wram_skew,
                          transfer->bytes);
    }
    pim_emu_barrier();
    return 0;
}

static void a_bad_dma_names_the_tasklet_address_and_rule(void **state)
{
    transfer_t transfers[] = {
        {4, 0, 8, "tasklet 1: DMA read of 8 bytes at MRAM 0x00000004", NULL},
        {4, 0, 8, "the MRAM address must be 8-aligned", NULL},
        {8, 4, 8, "the WRAM address must be 8-aligned", NULL},
        {8, 0, 0, "multiple of 8 from 8 to 2048", NULL},
        {8, 0, 12, "multiple of 8 from 8 to 2048", NULL},
        {8, 0, 2056, "multiple of 8 from 8 to 2048", NULL},
        {PIM_EMU_MRAM_BYTES - 8, 0, 16, "inside the 64 MiB", NULL},
    };
    for (size_t index = 0; index < COUNT(transfers); index++) {
        transfers[index].mram = pim_emu_mram(*state);
        expect(*state, transfer_on_tasklet_1, &transfers[index], 2, PIM_EMU_FAULT,
               transfers[index].rule);
    }
    transfer_t last = {PIM_EMU_MRAM_BYTES - 2048, 0, 2048, "", pim_emu_mram(*state)};
    expect(*state, transfer_on_tasklet_1, &last, 2, PIM_EMU_OK, "");
    assert_int_equal(pim_emu_counters(*state).dma_reads, COUNT(schedules));
    assert_int_equal(pim_emu_counters(*state).dma_read_bytes, COUNT(schedules) * 2048);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(locks_and_barriers_order_24_tasklets),
        DPU_TEST(a_seed_replays_exactly),
        DPU_TEST(a_chooser_decides_the_order),
        DPU_TEST(impossible_launches_are_refused),
        DPU_TEST(a_deadlock_says_who_waits_for_what),
        DPU_TEST(failures_and_endless_loops_are_named),
        DPU_TEST(a_bad_dma_names_the_tasklet_address_and_rule),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
