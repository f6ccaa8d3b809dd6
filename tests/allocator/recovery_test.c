/* Launches of `fast` that are stopped at every scheduling point, and what the next one finds.
 * power_loss_test.c stops a DPU program at every instruction. */
#include "core/heap.h"
#include "platform/random.h"
#include "support/heap.h"
#include "support/model.h"

#include <string.h>

#define TASKLETS 4u
#define HEAP_BYTES (512 * KIB) /* three arenas, so one tasklet is always a guest */
#define SLOTS 40u

static model_t model;

static pim_config_t config_of(pim_emu_t *dpu)
{
    return (pim_config_t){.base = pim_emu_mram(dpu) + 8 * KIB, .size = HEAP_BYTES};
}

static void assert_kept(const char *promise, uint64_t steps)
{
    if (promise != NULL) {
        fail_msg("stopped after %u steps: broken promise: %s", (unsigned)steps, promise);
    }
}

typedef struct {
    pim_emu_kernel_t kernel;
    void *context;
    uint64_t steps_left;
    pim_random_t random;
} doomed_t;

/* Tasklet 0 stands by until the end, so that there is a choice to make at every step. */
static uint32_t choose_or_stop(uint32_t runnable, uint32_t last, void *context)
{
    doomed_t *doomed = context;
    if (doomed->steps_left-- == 0) {
        return PIM_EMU_NO_TASKLET;
    }
    uint32_t tasklet = (last + (pim_random_below(&doomed->random, 8) == 0)) % TASKLETS;
    while (tasklet == 0 || (runnable >> tasklet & 1) == 0) {
        tasklet = (tasklet + 1) % TASKLETS;
    }
    return tasklet;
}

static int run_doomed(uint32_t tasklet, void *context)
{
    doomed_t *doomed = context;
    return tasklet != 0 ? doomed->kernel(tasklet, doomed->context) : 0;
}

/* Runs a kernel on tasklets 1 to `workers`. True if it had not ended after so many steps. */
static bool stopped(pim_emu_t *dpu, pim_emu_kernel_t kernel, void *context, uint32_t workers,
                    uint64_t steps)
{
    doomed_t doomed = {kernel, context, steps, pim_random_seeded(steps)};
    pim_emu_launch_t launch = {workers + 1, PIM_EMU_CHOSEN, .choose = choose_or_stop,
                               .choose_context = &doomed};
    if (pim_emu_launch(dpu, run_doomed, &doomed, &launch) == PIM_EMU_OK) {
        return false;
    }
    assert_contains(pim_emu_fault(dpu), "the chooser gave");
    return true;
}

static int work(uint32_t tasklet, void *seed)
{
    pim_random_t random = pim_random_seeded(*(uint64_t *)seed * TASKLETS + tasklet);
    for (uint32_t step = 0; step < 60; step++) {
        (void)model_step(&model, pim_random_next(&random));
    }
    return 0;
}

/* One heap goes through all the faults, so a mistake of one recovery shows in a later one. */
static void no_fault_loses_a_live_block(void **state)
{
    pim_config_t config = config_of(*state);
    pim_emu_reload(*state, TASKLETS);
    assert_int_equal(pim_init(&config), PIM_OK);
    model_start(&model, *state, &config, SLOTS);
    uint32_t interrupted = 0;
    uint32_t stranded = 0;
    for (uint64_t steps = 1; steps <= 1000; steps++) {
        (void)stopped(*state, work, &steps, TASKLETS - 1, steps);
        pim_status_t status = pim_check();
        assert_true(status == PIM_OK || status == PIM_ERR_INTERRUPTED);
        interrupted += status == PIM_ERR_INTERRUPTED;
        if (steps % 2 == 0) {
            pim_emu_reload(*state, 0);
        }
        assert_kept(model_recover(&model, &stranded), steps);
    }
    assert_true(interrupted != 0 && stranded != 0);
    assert_kept(model_finish(&model), 0);
}

static int free_it(uint32_t tasklet, void *block)
{
    (void)tasklet;
    return (int)pim_free(block);
}

static int free_it_on_another(uint32_t tasklet, void *block)
{
    return tasklet == 1 && pim_free(block) != PIM_ERR_INTERRUPTED;
}

static void an_interrupted_heap_refuses_every_call_by_name(void **state)
{
    pim_config_t config = config_of(*state);
    assert_int_equal(pim_init(&config), PIM_OK);
    void *kept = pim_malloc(100);
    pim_set_root(kept);
    void *doomed = pim_malloc(5 * PIM_PAGE_BYTES);
    assert_true(stopped(*state, free_it, doomed, 1, 12)); /* inside tasklet 0's arena */

    assert_launch(*state, free_it_on_another, kept, (pim_emu_launch_t){.tasklets = 2});
    assert_int_equal(pim_free(kept), PIM_ERR_INTERRUPTED);
    assert_int_equal(pim_free(NULL), PIM_OK);
    assert_null(pim_malloc(100));
    assert_null(pim_aligned_alloc(8192, 8));
    assert_null(pim_realloc(kept, 200));
    assert_int_equal(pim_usable_size(kept), 0);
    pim_trim_all();
    assert_int_equal(pim_check(), PIM_ERR_INTERRUPTED);
    assert_int_equal(pim_walk(NULL, NULL), PIM_ERR_INTERRUPTED);
    assert_int_equal(pim_detach(), PIM_ERR_INTERRUPTED);
    assert_int_equal(pim_suspend(), PIM_ERR_INTERRUPTED);
    assert_int_equal(heap_stats().heap_bytes, 0);
    assert_int_equal(pim_attach(&config), PIM_ERR_HEAP_NOT_DETACHED);

    assert_int_equal(pim_recover(&config), PIM_OK);
    assert_ptr_equal(pim_root(), kept);
    assert_int_equal(pim_free(kept), PIM_OK);
    assert_int_equal(pim_check(), PIM_OK);
}

static int hand_over(uint32_t tasklet, void *config)
{
    (void)tasklet;
    return pim_suspend() != PIM_OK || pim_resume(config) != PIM_OK || pim_detach() != PIM_OK ||
           pim_attach(config) != PIM_OK || pim_recover(config) != PIM_OK;
}

static void passing_a_heap_on_may_be_interrupted_too(void **state)
{
    pim_config_t config = config_of(*state);
    uint32_t stranded = 0;
    uint64_t seed = 1;
    pim_emu_reload(*state, TASKLETS);
    assert_int_equal(pim_init(&config), PIM_OK);
    model_start(&model, *state, &config, SLOTS);
    assert_launch(*state, work, &seed, (pim_emu_launch_t){TASKLETS, PIM_EMU_SEEDED, .seed = 1});
    for (uint64_t steps = 0; stopped(*state, hand_over, &config, 1, steps); steps++) {
        assert_kept(model_recover(&model, &stranded), steps);
    }
    assert_kept(model_finish(&model), 0);
}

static int init(uint32_t tasklet, void *config)
{
    (void)tasklet;
    return (int)pim_init(config);
}

static void an_interrupted_init_leaves_a_whole_heap_or_none(void **state)
{
    pim_config_t config = config_of(*state);
    for (uint64_t steps = 0; stopped(*state, init, &config, 1, steps); steps++) {
        pim_status_t status = pim_check();
        assert_true(status == PIM_OK || status == PIM_ERR_INTERRUPTED ||
                    (status == PIM_ERR_NO_HEAP && pim_malloc(8) == NULL));
        status = pim_recover(&config);
        assert_true(status == PIM_ERR_HEAP_ABSENT || (status == PIM_OK && pim_check() == PIM_OK));
        pim_emu_reload(*state, 0);
        pim_emu_fill_junk(*state, 0, 16 * KIB, steps);
    }
}

/* A fault between a span's two DMAs: the annex has frees that the descriptor's count lacks. */
static void a_span_that_turns_out_empty_goes_back(void **state)
{
    enum { BLOCKS = PIM_PAGE_BYTES / 32, PAGES = HEAP_BYTES / PIM_PAGE_BYTES };
    pim_config_t config = config_of(*state);
    assert_int_equal(pim_init(&config), PIM_OK);
    size_t page = (size_t)((uint8_t *)pim_malloc(32) - (uint8_t *)config.base) / PIM_PAGE_BYTES;
    uint8_t *tables = (uint8_t *)config.base + sizeof(pim_header_t);
    memset(tables + 16 * page + 8, 0xff, 8);
    memset(tables + 16 * PAGES + 32 * page + 8, 0xff, (BLOCKS - 64) / 8);
    assert_int_equal(pim_recover(&config), PIM_OK);
    assert_int_equal(heap_stats().footprint_bytes, 0);
    assert_heap_empty();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(no_fault_loses_a_live_block),
        DPU_TEST(an_interrupted_heap_refuses_every_call_by_name),
        DPU_TEST(passing_a_heap_on_may_be_interrupted_too),
        DPU_TEST(an_interrupted_init_leaves_a_whole_heap_or_none),
        DPU_TEST(a_span_that_turns_out_empty_goes_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
