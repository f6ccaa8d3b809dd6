/* Launches of the paper's designs that are stopped at every scheduling point, and what the next one
 * finds. The engine fails a launch that would hang. */
#include "core/heap.h"
#include "platform/random.h"
#include "support/heap.h"

#define TASKLETS 3u
#define SCHEDULES 4u

static const size_t sizes[] = {32, 2048, 8192};

#define SIZES COUNT(sizes)

typedef struct {
    pim_config_t config;
    void *kept[TASKLETS][SIZES];   /* live through the fault */
    void *doomed[TASKLETS][SIZES]; /* freed by the launch that is stopped */
    void *fresh[TASKLETS][SIZES];  /* allocated by the launch after it */
    uint32_t refusals[TASKLETS];
    pim_emu_kernel_t kernel;
    uint32_t steps_left;
    pim_random_t random;
} scene_t;

static int allocate(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    for (size_t index = 0; index < SIZES; index++) {
        scene->kept[tasklet][index] = pim_malloc(sizes[index]);
        scene->doomed[tasklet][index] = pim_malloc(sizes[index]);
        if (scene->kept[tasklet][index] == NULL || scene->doomed[tasklet][index] == NULL) {
            return 1;
        }
    }
    return 0;
}

static void prepare(pim_emu_t *dpu, scene_t *scene)
{
    static const uint16_t classes[] = {32, 2048, 0};
    *scene =
        (scene_t){.config = {pim_emu_mram(dpu) + 8 * KIB, 256 * KIB, classes, PIM_PREFILL_DEFAULT}};
    assert_int_equal(pim_init(&scene->config), PIM_OK);
    assert_launch(dpu, allocate, scene, (pim_emu_launch_t){TASKLETS, PIM_EMU_SEEDED, .seed = 1});
}

/* Tasklet 0 stands by until the end, so that there is a choice to make at every step. */
static uint32_t choose_or_stop(uint32_t runnable, uint32_t last, void *context)
{
    scene_t *scene = context;
    if (scene->steps_left-- == 0) {
        return PIM_EMU_NO_TASKLET;
    }
    uint32_t tasklet = (last + (pim_random_below(&scene->random, 4) == 0)) % TASKLETS;
    while (runnable != 1 && (tasklet == 0 || (runnable >> tasklet & 1) == 0)) {
        tasklet = (tasklet + 1) % TASKLETS;
    }
    return runnable != 1 ? tasklet : 0;
}

static int run_doomed(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    return tasklet != 0 ? scene->kernel(tasklet, scene) : 0;
}

/* True if the kernel had not ended after so many steps. */
static bool stopped(pim_emu_t *dpu, scene_t *scene, pim_emu_kernel_t kernel, uint32_t schedule,
                    uint32_t steps)
{
    pim_emu_launch_t launch = {TASKLETS, PIM_EMU_CHOSEN, .choose = choose_or_stop,
                               .choose_context = scene};
    scene->kernel = kernel;
    scene->steps_left = steps;
    scene->random = pim_random_seeded(schedule);
    if (pim_emu_launch(dpu, run_doomed, scene, &launch) == PIM_EMU_OK) {
        return false;
    }
    assert_contains(pim_emu_fault(dpu), "the chooser gave");
    return true;
}

/* Enters its own cache, the next tasklet's and the tree. Counts the calls that are refused. */
static int carry_on(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    for (size_t index = 0; index < SIZES; index++) {
        pim_status_t status = pim_free(scene->kept[(tasklet + 1) % TASKLETS][index]);
        if (status != PIM_OK && status != PIM_ERR_INTERRUPTED) {
            return 1;
        }
        scene->fresh[tasklet][index] = pim_malloc(sizes[index]);
        scene->refusals[tasklet] += status != PIM_OK || scene->fresh[tasklet][index] == NULL;
    }
    pim_trim();
    return 0;
}

static void assert_every_call_refused(scene_t *scene)
{
    void *block = scene->kept[0][0];
    assert_int_equal(pim_free(block), PIM_ERR_INTERRUPTED);
    assert_int_equal(pim_free(NULL), PIM_OK);
    assert_null(pim_malloc(32));
    assert_null(pim_aligned_alloc(8192, 8));
    assert_null(pim_realloc(block, 200));
    assert_int_equal(pim_usable_size(block), 0);
    pim_trim_all();
    assert_int_equal(pim_check(), PIM_ERR_INTERRUPTED);
    assert_int_equal(pim_walk(NULL, NULL), PIM_ERR_INTERRUPTED);
    assert_int_equal(pim_detach(), PIM_ERR_INTERRUPTED);
}

/* Launches again, and gives whether the heap was interrupted. If not, it must work in full. */
static bool relaunch(pim_emu_t *dpu, scene_t *scene, uint32_t seed)
{
    pim_status_t status = pim_check();
    assert_launch(dpu, carry_on, scene, (pim_emu_launch_t){TASKLETS, PIM_EMU_SEEDED, .seed = seed});
    if (status != PIM_OK) {
        assert_int_equal(status, PIM_ERR_INTERRUPTED);
        assert_every_call_refused(scene);
        return true;
    }
    for (uint32_t tasklet = 0; tasklet < TASKLETS; tasklet++) {
        assert_int_equal(scene->refusals[tasklet], 0);
        free_blocks(scene->fresh[tasklet], SIZES);
    }
    assert_int_equal(pim_check(), PIM_OK);
    return false;
}

/* Hits, misses, bypasses, own and remote frees, and pages that go back to the tree. */
static int work(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    int failures = 0;
    for (size_t index = 0; index < SIZES; index++) {
        void *own = pim_malloc(sizes[index]);
        failures += pim_free(scene->doomed[TASKLETS - tasklet][index]) != PIM_OK;
        failures += own == NULL || pim_free(own) != PIM_OK;
    }
    pim_trim();
    return failures;
}

static void a_relaunch_finds_a_sound_heap_or_a_named_error(void **state)
{
    uint32_t outcomes[2] = {0, 0};
    scene_t scene;
    pim_emu_reload(*state, TASKLETS);
    for (uint32_t schedule = 0; schedule < SCHEDULES; schedule++) {
        prepare(*state, &scene);
        for (uint32_t steps = 0; stopped(*state, &scene, work, schedule, steps); steps++) {
            outcomes[relaunch(*state, &scene, steps)]++;
            prepare(*state, &scene);
        }
    }
    print_message("%u sound, %u interrupted\n", outcomes[false], outcomes[true]);
    assert_true(outcomes[false] != 0 && outcomes[true] != 0);
}

static int survey(uint32_t tasklet, void *context)
{
    (void)context;
    return tasklet == 1 && (pim_check() != PIM_OK || heap_stats().live_blocks == 0);
}

static int hand_over(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    return tasklet == 1 && (pim_detach() != PIM_OK || pim_attach(&scene->config) != PIM_OK);
}

static int make_again(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    return tasklet == 1 && pim_init(&scene->config) != PIM_OK;
}

static void a_survey_may_be_stopped_too(void **state)
{
    scene_t scene;
    pim_emu_reload(*state, TASKLETS);
    prepare(*state, &scene);
    for (uint32_t steps = 0; stopped(*state, &scene, survey, 0, steps); steps += 1 + steps / 64) {
        (void)relaunch(*state, &scene, steps);
        prepare(*state, &scene);
    }
}

/* What pim_attach accepts is whole, so it must not see a heap that a stopped one had written to. */
static void a_stopped_handover_is_never_taken_for_damage(void **state)
{
    scene_t scene;
    pim_emu_reload(*state, TASKLETS);
    prepare(*state, &scene);
    for (uint32_t steps = 0; stopped(*state, &scene, hand_over, 0, steps); steps++) {
        pim_status_t status = pim_check();
        assert_true(status == PIM_OK || status == PIM_ERR_INTERRUPTED || status == PIM_ERR_NO_HEAP);
        pim_emu_reload(*state, TASKLETS);
        status = pim_attach(&scene.config);
        if (status == PIM_OK) {
            assert_heap_holds(2 * TASKLETS * SIZES);
        } else {
            assert_int_equal(status, PIM_ERR_HEAP_NOT_DETACHED);
        }
        prepare(*state, &scene);
    }
}

static void a_stopped_init_serves_no_half_made_heap(void **state)
{
    scene_t scene;
    pim_emu_reload(*state, TASKLETS);
    prepare(*state, &scene);
    for (uint32_t steps = 0; stopped(*state, &scene, make_again, 0, steps); steps++) {
        pim_status_t status = pim_check();
        assert_true(status == PIM_OK || status == PIM_ERR_INTERRUPTED || status == PIM_ERR_NO_HEAP);
        void *block = pim_malloc(8192);
        if (status == PIM_OK) {
            assert_non_null(block);
            assert_int_equal(pim_check(), PIM_OK);
        } else if (block != NULL) { /* the old heap, which nothing has touched yet */
            assert_int_equal(pim_free(scene.kept[1][0]), PIM_OK);
        }
        prepare(*state, &scene);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(a_relaunch_finds_a_sound_heap_or_a_named_error),
        DPU_TEST(a_survey_may_be_stopped_too),
        DPU_TEST(a_stopped_handover_is_never_taken_for_damage),
        DPU_TEST(a_stopped_init_serves_no_half_made_heap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
