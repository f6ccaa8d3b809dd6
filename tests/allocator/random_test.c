/* Seeded random operations against the shadow model, and a long hand-over between two tasklets. */
#include "platform/random.h"
#include "support/heap.h"
#include "support/model.h"

#define ROUNDS 4u
#define STEPS_A_ROUND 3000u /* shared among the tasklets */
#define HANDED_OVER_BLOCKS 1000000u
#define QUEUE_BLOCKS 100u

static model_t model;

typedef struct {
    uint64_t seed;
    uint32_t steps;
} round_t;

static int take_steps(uint32_t tasklet, void *context)
{
    const round_t *round = context;
    pim_random_t random = pim_random_seeded(round->seed * PIM_EMU_MAX_TASKLETS + tasklet);
    for (uint32_t step = 0; step < round->steps; step++) {
        if (model_step(&model, pim_random_next(&random)) != NULL) {
            break;
        }
    }
    return 0;
}

static void assert_kept(const char *promise, const pim_emu_launch_t *launch)
{
    if (promise != NULL) {
        fail_msg("%u tasklets, seed %u: broken promise: %s", launch->tasklets,
                 (unsigned)launch->seed, promise);
    }
}

/* Each heap passes through programs of several tasklet counts, in both ways. */
static void exercise(pim_emu_t *dpu, const pim_config_t *config, pim_emu_launch_t launch)
{
    static const uint32_t tasklet_counts[ROUNDS] = {16, 1, 24, 3};
    pim_emu_reload(dpu, tasklet_counts[0]);
    assert_int_equal(pim_init(config), PIM_OK);
    model_start(&model, dpu, config, config->size > MIB ? MODEL_SLOTS : MODEL_SLOTS / 8);
    for (uint32_t index = 0; index < ROUNDS; index++, launch.seed++) {
        launch.tasklets = tasklet_counts[index];
        round_t round = {launch.seed, STEPS_A_ROUND / launch.tasklets};
        assert_launch(dpu, take_steps, &round, launch);
        assert_kept(model_audit(&model), &launch);
        bool quickly = index != 1;
        assert_int_equal(quickly ? pim_suspend() : pim_detach(), PIM_OK);
        pim_emu_reload(dpu, tasklet_counts[(index + 1) % ROUNDS]);
        assert_int_equal(quickly ? pim_resume(config) : pim_attach(config), PIM_OK);
    }
    assert_kept(model_finish(&model), &launch);
}

static void exercise_heaps(pim_emu_t *dpu, pim_emu_schedule_t schedule)
{
    uint8_t *mram = pim_emu_mram(dpu);
    const pim_config_t configs[] = {
        {mram, MODEL_MAX_HEAP_BYTES, NULL, PIM_PREFILL_DEFAULT},
        {mram + 12345, MODEL_MAX_HEAP_BYTES, (const uint16_t[]){8, 40, 2040, 0}, PIM_PREFILL_ON},
        {mram, 64 * KIB, NULL, PIM_PREFILL_OFF},
        {mram + 8, 300001, (const uint16_t[]){24, 0}, PIM_PREFILL_ON},
        {mram + 4000, 700 * KIB, NULL, PIM_PREFILL_ON},
    };
    for (size_t index = 0; index < COUNT(configs); index++) {
        exercise(dpu, &configs[index],
                 (pim_emu_launch_t){.schedule = schedule, .seed = index * ROUNDS});
    }
}

static void seeded_schedules_keep_every_promise(void **state)
{
    exercise_heaps(*state, PIM_EMU_SEEDED);
}

static void free_running_threads_keep_every_promise(void **state)
{
    exercise_heaps(*state, PIM_EMU_THREADS);
}

static void a_million_remote_frees_leave_the_footprint_flat(void **state)
{
    void *queue[QUEUE_BLOCKS];
    uint32_t early_peak = 0;
    init_heap(MIB);
    for (uint32_t done = 0; done < HANDED_OVER_BLOCKS; done += QUEUE_BLOCKS) {
        pim_emu_act_as(*state, 0);
        for (uint32_t index = 0; index < QUEUE_BLOCKS; index++) {
            assert_non_null(queue[index] = pim_malloc(16u << index % 5));
        }
        pim_emu_act_as(*state, 1);
        free_blocks(queue, QUEUE_BLOCKS);
        if (done == HANDED_OVER_BLOCKS / 100) {
            early_peak = heap_stats().peak_footprint_bytes;
        }
    }
    assert_int_equal(heap_stats().peak_footprint_bytes, early_peak);
    assert_in_range(early_peak, 1, 64 * KIB);
    assert_heap_empty();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(seeded_schedules_keep_every_promise),
        DPU_TEST(free_running_threads_keep_every_promise),
        DPU_TEST(a_million_remote_frees_leave_the_footprint_flat),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
