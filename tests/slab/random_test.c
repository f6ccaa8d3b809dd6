/* Slabs of many shapes against the shadow model: at random, in every interleaving of small cases,
 * and with a launch stopped at each scheduling point. */
#include "model.h"
#include "platform/random.h"
#include "support/explorer.h"
#include "support/test.h"

#include <string.h>

#define ALLOCATING (1u << 8) /* the bit of a choice */
#define TRIMMING (1u << 9)

static slab_model_t model;

static void expect_none(const char *broken)
{
    if (broken != NULL) {
        const slab_shape_t *shape = &model.shape;
        fail_msg("%s: %u nodes of %u bytes, cache %u, %u tasklets", broken, shape->nodes,
                 shape->node_bytes, shape->cache, shape->tasklets);
    }
}

typedef struct {
    uint64_t seed;
    uint32_t steps; /* of each tasklet */
    const char *broken;
} work_t;

/* In runs of one kind, so that caches fill and empty. Some tasklets lean to one kind. */
static int work_at_random(uint32_t tasklet, void *context)
{
    work_t *work = context;
    pim_random_t random = pim_random_seeded(work->seed * PIM_EMU_MAX_TASKLETS + tasklet);
    uint32_t lean = 1 + pim_random_below(&random, 4);
    uint32_t kind = ALLOCATING;
    for (uint32_t step = 0; work->broken == NULL && step < work->steps; step++) {
        if (pim_random_below(&random, model.shape.cache + 2) == 0) {
            kind = pim_random_below(&random, 5) < lean ? ALLOCATING : 0;
        }
        uint32_t choice = ((uint32_t)pim_random_next(&random) & ~ALLOCATING) | kind;
        const char *broken = slab_model_step(&model, choice);
        work->broken = work->broken != NULL ? work->broken : broken;
    }
    return 0;
}

typedef struct {
    pim_random_t random;
    uint64_t choices_left; /* before the launch is stopped */
} schedule_t;

static uint32_t choose_at_random(uint32_t runnable, uint32_t last, void *context)
{
    schedule_t *schedule = context;
    uint32_t tasklet = pim_random_below(&schedule->random, 4) != 0 ? last : PIM_EMU_NO_TASKLET;
    while ((runnable >> tasklet & 1) == 0) {
        tasklet = pim_random_below(&schedule->random, model.shape.tasklets);
    }
    return schedule->choices_left-- != 0 ? tasklet : PIM_EMU_NO_TASKLET;
}

/* False if the launch was stopped. */
static bool launch_work(uint64_t seed, uint32_t steps, uint64_t choices)
{
    work_t work = {seed, steps, NULL};
    schedule_t schedule = {pim_random_seeded(seed), choices};
    pim_emu_launch_t launch = {.tasklets = model.shape.tasklets,
                               .schedule = PIM_EMU_CHOSEN,
                               .choose = choose_at_random,
                               .choose_context = &schedule};
    bool finished = pim_emu_launch(model.dpu, work_at_random, &work, &launch) == PIM_EMU_OK;
    expect_none(work.broken);
    expect_none(finished || schedule.choices_left > choices ? NULL : pim_emu_fault(model.dpu));
    return finished;
}

static void any_shape_keeps_its_promises_across_launches_and_programs(void **state)
{
    static const uint32_t sizes[] = {8, 16, 24, 40, 48, 136, 288, 4104};
    pim_random_t random = pim_random_seeded(1);
    for (size_t index = 0; index < COUNT(sizes); index++) {
        for (uint32_t cache = 2; cache <= 64; cache *= 2) {
            slab_shape_t shape = {sizes[index],
                                  cache,
                                  1 + pim_random_below(&random, 12 * cache),
                                  pim_random_below(&random, sizes[index]),
                                  8 * pim_random_below(&random, 3) * cache,
                                  1 + pim_random_below(&random, 6)};
            expect_none(slab_model_start(&model, *state, &shape));
            for (int program = 0; program < 3; program++) {
                for (int launch = 0; launch < 2; launch++) {
                    assert_true(launch_work(pim_random_next(&random), 2400 / model.shape.tasklets,
                                            UINT64_MAX));
                }
                expect_none(slab_model_cross(&model, 1 + pim_random_below(&random, 24),
                                             2u << pim_random_below(&random, 6)));
            }
            expect_none(slab_model_finish(&model, 0));
        }
    }
}

static void and_under_block_checks(void **state)
{
    (void)state;
    pim_emu_t *dpu = pim_emu_create(&(pim_emu_config_t){.check_blocks = true});
    slab_shape_t shape = {.node_bytes = 24, .cache = 8, .nodes = 90, .tasklets = 1};
    expect_none(slab_model_start(&model, dpu, &shape));
    for (uint32_t program = 0; program < 4; program++) {
        assert_true(launch_work(program, 500, UINT64_MAX));
        expect_none(slab_model_cross(&model, 1, 8u << program));
    }
    expect_none(slab_model_finish(&model, 0));
    pim_emu_destroy(dpu);
}

/* The next launch must not hang, and must never get a live node. */
static void a_stopped_launch_loses_at_most_a_cache_a_tasklet(void **state)
{
    slab_shape_t shape = {.node_bytes = 16, .cache = 4, .nodes = 40, .tasklets = 5};
    uint64_t stops = 0;
    for (uint64_t seed = 0; seed < 2; seed++) {
        for (uint64_t limit = 1;; limit++, stops++) {
            expect_none(slab_model_start(&model, *state, &shape));
            if (launch_work(seed, 60, limit)) {
                break;
            }
            expect_none(slab_model_cross(&model, 2, shape.cache));
            expect_none(slab_model_finish(&model, shape.tasklets * shape.cache));
        }
    }
    assert_true(stops > 200);
}

/* ---- Interleavings. A script has a letter for each call: allocate, free or trim. ---- */

typedef struct {
    const char *scripts[PIM_SLAB_LISTS + 1];
    const char *broken;
} play_t;

static int follow_script(uint32_t tasklet, void *context)
{
    play_t *play = context;
    for (const char *call = play->scripts[tasklet]; call != NULL && *call != '\0'; call++) {
        uint32_t choice = *call == 'a' ? ALLOCATING + tasklet : *call == 't' ? TRIMMING : 0;
        const char *broken = slab_model_step(&model, choice);
        play->broken = play->broken != NULL ? play->broken : broken;
    }
    return 0;
}

/* The scripts of `before` run one after another. */
static void explore(pim_emu_t *dpu, slab_shape_t shape, play_t before, play_t play)
{
    static explorer_t explorer;
    memset(&explorer, 0, sizeof explorer);
    pim_emu_launch_t launch = {.tasklets = shape.tasklets,
                               .schedule = PIM_EMU_CHOSEN,
                               .choose = choose,
                               .choose_context = &explorer};
    uint32_t runs = 0;
    do {
        expect_none(slab_model_start(&model, dpu, &shape));
        for (uint32_t tasklet = 0; tasklet < shape.tasklets; tasklet++) {
            pim_emu_act_as(dpu, tasklet);
            (void)follow_script(tasklet, &before);
        }
        assert_launch(dpu, follow_script, &play, launch);
        expect_none(before.broken != NULL ? before.broken : play.broken);
        expect_none(slab_model_finish(&model, 0));
        runs++;
    } while (backtrack(&explorer));
    print_message("%u interleavings\n", runs);
    assert_true(runs > 100);
}

static void tasklets_race_for_the_last_fresh_nodes(void **state)
{
    explore(*state, (slab_shape_t){.node_bytes = 8, .cache = 2, .nodes = 3, .tasklets = 3},
            (play_t){{""}, NULL}, (play_t){{"aa", "af", "a"}, NULL});
}

static void spills_and_trims_race_with_refills(void **state)
{
    explore(*state, (slab_shape_t){.node_bytes = 16, .cache = 4, .nodes = 8, .tasklets = 2},
            (play_t){{"aaaaaaaa"}, NULL}, (play_t){{"fffffta", "aafaa"}, NULL});
}

/* Tasklet 0 searches the lists. Meanwhile tasklet 1 puts batches on one that was passed, and
 * tasklet 2 takes all from one that was not. At no time is the slab near to being used up. */
static void batches_cannot_slip_past_a_search(void **state)
{
    explore(*state, (slab_shape_t){.node_bytes = 8, .cache = 2, .nodes = 8, .tasklets = 3},
            (play_t){{"aaaaaaaa", "", "ffff"}, NULL}, (play_t){{"a", "ffff", "aaa"}, NULL});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(any_shape_keeps_its_promises_across_launches_and_programs),
        cmocka_unit_test(and_under_block_checks),
        DPU_TEST(a_stopped_launch_loses_at_most_a_cache_a_tasklet),
        DPU_TEST(tasklets_race_for_the_last_fresh_nodes),
        DPU_TEST(spills_and_trims_race_with_refills),
        DPU_TEST(batches_cannot_slip_past_a_search),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
