/* A user's CMocka suite with bugs in its kernel, for reports_test.c to run:
 *
 *     faulty_suite BUG threads|seeds
 *
 * Each of its two tests has a DPU of its own. */
#define NR_TASKLETS 4

#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>
#include <pim_malloc.h>
#include <pim_sdk.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define SEEDS 30u

typedef struct {
    uint32_t count;
} counter_t;

static const char *bug;
static pim_emu_schedule_t schedule;

static bool has_heap;
static __mram_ptr counter_t *counter;
static __mram_ptr counter_t *volatile nowhere;
static volatile uint32_t endless = UINT32_MAX;

BARRIER_INIT(ready, NR_TASKLETS);
MUTEX_INIT(mutex);

#ifdef SWITCH_AT_ACCESSES
PIM_SDK_SWITCH_AT_ACCESSES;
#endif

static bool has_bug(const char *name)
{
    return strcmp(bug, name) == 0;
}

__attribute__((noinline)) static void add(__mram_ptr volatile counter_t *to, uint32_t amount)
{
    to->count += amount; /* the access */
}

static uint32_t recurse(uint32_t depth) /* NOLINT(misc-no-recursion) */
{
    volatile uint32_t frame[64] = {depth};
    return depth == endless ? 0 : recurse(depth + 1) + frame[0];
}

static int kernel_main(void)
{
    if (me() == 0) {
        has_heap = has_heap || pim_init(&(pim_config_t){.size = 256u << 10}) == PIM_OK;
        counter = pim_calloc(1, sizeof *counter); /* the allocation */
    }
    barrier_wait(&ready);
    if (counter == NULL) {
        return 1;
    }
    if (has_bug("null") && me() >= 2) {
        add(nowhere, 1);
        abort(); /* keeps the optimiser from merging this call with the others, and losing its line
                  */
    } else if (has_bug("overflow") && me() == 2) {
        add(counter + 1, 1);
    } else if (has_bug("recursion") && me() == 2) {
        return (int)recurse(0);
    } else if (has_bug("no-lock")) {
        add(counter, me());
    } else {
        mutex_lock(mutex);
        add(counter, me());
        mutex_unlock(mutex);
    }
    return 0;
}

/* A chooser is user's code too, so its own accesses must not be scheduling points. */
static uint32_t choose_highest(uint32_t runnable, uint32_t last, void *calls)
{
    (void)last;
    ++*(uint32_t *)calls;
    return 31 - (uint32_t)__builtin_clz(runnable);
}

static void launch_and_check(pim_emu_t *dpu, pim_emu_launch_t launch)
{
    assert_int_equal(pim_sdk_launch(dpu, &launch), PIM_EMU_OK);
    assert_int_equal(counter->count, 0 + 1 + 2 + 3);
}

static void every_tasklet_adds_its_number(void **state)
{
    static uint32_t choices;
    pim_emu_t *dpu = *state = pim_emu_create(&(pim_emu_config_t){.check_blocks = true});
    pim_sdk_load(dpu, kernel_main, NR_TASKLETS);
    for (uint64_t seed = 0; seed < (schedule == PIM_EMU_SEEDED ? SEEDS : 1); seed++) {
        launch_and_check(dpu, (pim_emu_launch_t){.schedule = schedule, .seed = seed});
    }
    launch_and_check(dpu, (pim_emu_launch_t){.schedule = PIM_EMU_CHOSEN,
                                             .choose = choose_highest,
                                             .choose_context = &choices});
}

static int destroy(void **state)
{
    pim_emu_destroy(*state);
    return 0;
}

int main(int count, char **words)
{
    if (count != 3) {
        return 2;
    }
    bug = words[1];
    schedule = strcmp(words[2], "seeds") == 0 ? PIM_EMU_SEEDED : PIM_EMU_THREADS;
    if (!has_bug("no-restore")) {
        pim_sdk_restore(&has_heap, sizeof has_heap);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(every_tasklet_adds_its_number, destroy),
        cmocka_unit_test_teardown(every_tasklet_adds_its_number, destroy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
