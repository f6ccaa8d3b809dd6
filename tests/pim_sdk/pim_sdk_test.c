/* pim-sdk: what a kernel's state does over launches, loads and DPUs. */
#define NR_TASKLETS 3

#include "support/test.h"

#include <alloc.h>
#include <assert.h>
#include <barrier.h>
#include <defs.h>
#include <handshake.h>
#include <limits.h>
#include <mram.h>
#include <mutex.h>
#include <pim_sdk.h>
#include <sem.h>
#include <stdlib.h>
#include <vmutex.h>

MUTEX_INIT(mutex);
BARRIER_INIT(barrier, NR_TASKLETS);
SEMAPHORE_INIT(semaphore, 1);
VMUTEX_INIT(virtual_mutexes, 8, 1);

static __mram uint64_t words[4];
static uint32_t kept = 5;
static uint32_t restored = 7;
static uint32_t arrivals;
static char *allocated;
extern uint32_t marks[NR_TASKLETS];

PIM_SDK_RESTORE(restored);
PIM_SDK_RESTORE(words);
PIM_SDK_RESTORE(marks);

static const pim_emu_launch_t seeded = {
    .tasklets = NR_TASKLETS, .schedule = PIM_EMU_SEEDED, .step_limit = 10000};
static const pim_emu_launch_t alone = {.tasklets = 1};

static int create(void **state)
{
    *state = pim_emu_create(NULL);
    return *state == NULL;
}

static int destroy(void **state)
{
    pim_emu_destroy(*state);
    return 0;
}

static pim_emu_result_t load_and_launch(pim_emu_t *dpu, int (*entry)(void),
                                        const pim_emu_launch_t *launch)
{
    pim_sdk_load(dpu, entry, NR_TASKLETS);
    return pim_sdk_launch(dpu, launch);
}

/* This runs first: no program has been loaded yet. */
static void a_launch_needs_a_load(void **state)
{
    assert_int_equal(pim_sdk_launch(*state, NULL), PIM_EMU_FAULT);
    assert_contains(pim_emu_fault(*state), "pim_sdk_load");
}

static void a_main_compiled_on_its_own_runs_on_every_tasklet(void **state)
{
    assert_int_equal(load_and_launch(*state, pim_kernel_main, NULL), PIM_EMU_OK);
    assert_int_equal(pim_sdk_launch(*state, &alone), PIM_EMU_OK);
    assert_memory_equal(marks, ((uint32_t[]){2, 2, 3}), sizeof marks);
}

static int count(void)
{
    kept++;
    restored++;
    words[3]++;
    allocated = mem_alloc(16);
    return 0;
}

static void launches_keep_state_and_a_load_resets_it(void **state)
{
    assert_int_equal(load_and_launch(*state, count, &alone), PIM_EMU_OK);
    char *first = allocated;
    assert_int_equal(pim_sdk_launch(*state, &alone), PIM_EMU_OK);
    assert_ptr_equal(allocated, first + 16);
    assert_int_equal(restored, 9);
    assert_int_equal(words[3], 2);

    assert_int_equal(load_and_launch(*state, count, &alone), PIM_EMU_OK);
    assert_ptr_equal(allocated, first);
    assert_int_equal(restored, 8);
    assert_int_equal(words[3], 1);
    assert_int_equal(kept, 8);
}

static void a_test_may_call_the_runtime_without_a_launch(void **state)
{
    char *first = mem_alloc(8);
    mutex_lock(mutex);
    pim_emu_destroy(pim_emu_create(NULL)); /* a DPU that runs nothing takes nothing over */
    assert_ptr_equal(mem_alloc(8), first + 8);
    pim_emu_reload(*state, 0);
    assert_ptr_equal(mem_alloc(8), first);
    assert_true(mutex_trylock(mutex));
}

static int keep_the_mutex(void)
{
    mutex_lock(mutex);
    return 0;
}

static void a_launch_starts_with_free_mutexes(void **state)
{
    assert_int_equal(load_and_launch(*state, keep_the_mutex, &alone), PIM_EMU_OK);
    assert_int_equal(pim_sdk_launch(*state, &alone), PIM_EMU_OK);
    assert_int_equal(pim_sdk_launch(*state, NULL), PIM_EMU_DEADLOCK);
}

static int get_stuck(uint32_t tasklet, void *context)
{
    (void)context;
    if (tasklet == 0) {
        barrier_wait(&barrier);
    } else if (tasklet == 1) {
        handshake_notify();
    } else {
        vmutex_lock(&virtual_mutexes, 3);
        sem_take(&semaphore);
        sem_take(&semaphore);
    }
    return 0;
}

static int meet(uint32_t tasklet, void *context)
{
    (void)context;
    sem_take(&semaphore);
    vmutex_lock(&virtual_mutexes, 3);
    arrivals++;
    vmutex_unlock(&virtual_mutexes, 3);
    sem_give(&semaphore);
    barrier_wait(&barrier);
    if (tasklet == 1) {
        handshake_notify();
    }
    return arrivals != NR_TASKLETS || (tasklet == 2 && handshake_wait_for(1) != 0);
}

/* The runtime's state must be reset even for a test that never calls pim_sdk_load. */
static void a_new_dpu_forgets_the_waiters_of_a_deadlock(void **state)
{
    pim_emu_launch_t launch = seeded;
    for (launch.seed = 0; launch.seed < 20; launch.seed++) {
        assert_int_equal(pim_emu_launch(*state, get_stuck, NULL, &launch), PIM_EMU_DEADLOCK);
        pim_emu_destroy(*state);
        assert_int_equal(create(state), 0);
        arrivals = 0;
        assert_int_equal(pim_emu_launch(*state, meet, NULL, &launch), PIM_EMU_OK);
    }
}

static int leave_early(void)
{
    if (me() != 0) {
        exit(me() == 1 ? 0 : 4);
    }
    restored = 0;
    return 0;
}

static int assert_wrongly(void)
{
    assert(me() != 2);
    return 0;
}

static void exit_and_assert_end_the_launch_and_not_the_test(void **state)
{
    assert_int_equal(load_and_launch(*state, leave_early, &seeded), PIM_EMU_FAILED);
    assert_string_equal(pim_emu_fault(*state), "tasklet 2 returned 4");
    assert_int_equal(restored, 0);
    assert_int_equal(load_and_launch(*state, assert_wrongly, NULL), PIM_EMU_FAULT);
    assert_contains(pim_emu_fault(*state), "tasklet 2: assertion failed: me() != 2, at ");
}

static __mram_ptr void *through_32_bits(__mram_ptr void *pointer)
{
    return (__mram_ptr void *)(uintptr_t)(uint32_t)(uintptr_t)pointer;
}

static int copy_to_the_heap(void)
{
    __dma_aligned uint64_t word;
    mram_read(through_32_bits(&words[1]), &word, sizeof word);
    mram_write(&word, through_32_bits(DPU_MRAM_HEAP_POINTER), sizeof word);
    return 0;
}

/* By chance, one bank in 64 would share the low 32 bits of an address with the variables, so this
 * makes enough DPUs to meet one. */
static void narrowed_pointers_find_their_memory_on_any_dpu(void **state)
{
    (void)state;
    /* A 32-bit host has no room for so many banks, and loses nothing when it narrows a pointer. */
    pim_emu_t *dpus[sizeof(void *) > 4 ? 70 : 8];
    for (size_t index = 0; index < COUNT(dpus); index++) {
        pim_emu_t *dpu = dpus[index] = pim_emu_create(NULL);
        assert_non_null(dpu);
        assert_true((uint32_t)((uintptr_t)words - (uintptr_t)pim_emu_mram(dpu)) >=
                    PIM_EMU_MRAM_BYTES);
        pim_sdk_load(dpu, copy_to_the_heap, 1);
        words[1] = 100 + index;
        assert_int_equal(pim_sdk_launch(dpu, NULL), PIM_EMU_OK);
        assert_int_equal(pim_emu_mram(dpu)[0], 100 + index);
        assert_int_equal(pim_emu_counters(dpu).dma_reads, 1);
    }
    for (size_t index = 0; index < COUNT(dpus); index++) {
        pim_emu_destroy(dpus[index]);
    }
}

static int read_too_much(void)
{
    static __dma_aligned char buffer[2048];
    mram_read(words, buffer, sizeof buffer);
    return 0;
}

static void a_dma_stays_inside_the_variables(void **state)
{
    assert_int_equal(load_and_launch(*state, read_too_much, &alone), PIM_EMU_FAULT);
    assert_contains(pim_emu_fault(*state), "passes the end of the last __mram variable");
}

#if CHAR_MIN == 0
#error "pim-sdk's flags make plain char signed"
#endif

#define WITH_DPU(test) cmocka_unit_test_setup_teardown(test, create, destroy)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_DPU(a_launch_needs_a_load),
        WITH_DPU(a_main_compiled_on_its_own_runs_on_every_tasklet),
        WITH_DPU(launches_keep_state_and_a_load_resets_it),
        WITH_DPU(a_test_may_call_the_runtime_without_a_launch),
        WITH_DPU(a_launch_starts_with_free_mutexes),
        WITH_DPU(a_new_dpu_forgets_the_waiters_of_a_deadlock),
        WITH_DPU(exit_and_assert_end_the_launch_and_not_the_test),
        WITH_DPU(narrowed_pointers_find_their_memory_on_any_dpu),
        WITH_DPU(a_dma_stays_inside_the_variables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
