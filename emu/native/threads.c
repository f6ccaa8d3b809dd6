/* Tasklets as host threads that run freely. */
#include "engine.h"
#include "platform/crashes.h"
#include "platform/sanitizers.h"
#include "platform/thread.h"

#include <string.h>

#define YIELDS_BEFORE_SLEEP 32u
#define SHORTEST_SLEEP_US 20u
#define LONGEST_SLEEP_US 1000u

/* The census lock guards every tasklet's `wait` and `ended`. It is hidden from TSan, which would
 * otherwise take a tasklet that wakes as ordered after one that has ended, and miss their races. */
static void lock_census(const pim_emu_t *dpu)
{
    pim_tsan_hide();
    PIM_IF_LINKED(tsan_hide_sync, __FILE__, __LINE__);
    pim_os_lock(dpu->scheduler_state);
}

static void unlock_census(const pim_emu_t *dpu)
{
    pim_os_unlock(dpu->scheduler_state);
    PIM_IF_LINKED(tsan_show_sync, __FILE__, __LINE__);
    pim_tsan_show();
}

/* Shows the other tasklets that this one waits, or that its wait is over, and gives whether to wait
 * on. A waiting tasklet changes nothing, so if all are seen to wait, that is a deadlock. */
static bool keep_waiting(pim_tasklet_t *self, const pim_wait_t *wait)
{
    pim_emu_t *dpu = self->dpu;
    lock_census(dpu);
    bool waiting = !pim_native_wait_is_over(wait);
    self->wait = waiting ? *wait : (pim_wait_t){0};
    if (waiting && pim_native_runnable(dpu) == 0) {
        (void)pim_native_stop(dpu, PIM_EMU_DEADLOCK);
    }
    unlock_census(dpu);
    return waiting && !pim_native_stopped(dpu);
}

static void block(pim_tasklet_t *self, const pim_wait_t *wait)
{
    for (uint32_t yields = 0; yields < YIELDS_BEFORE_SLEEP; yields++) {
        pim_thread_yield();
        if (pim_native_wait_is_over(wait)) {
            return;
        }
    }
    uint32_t pause = SHORTEST_SLEEP_US;
    while (keep_waiting(self, wait)) {
        pim_thread_sleep(pause);
        if (pause < LONGEST_SLEEP_US) {
            pause *= 2;
        }
    }
}

static void step(pim_tasklet_t *self)
{
    (void)self;
}

static void *tasklet_thread(void *tasklet)
{
    pim_tasklet_t *self = tasklet;
    pim_native_become(self);
    void *spare_stack = pim_crashes_add_stack();
    pim_native_run_tasklet(self);
    pim_crashes_remove_stack(spare_stack);
    lock_census(self->dpu);
    self->ended = true;
    unlock_census(self->dpu);
    return NULL;
}

/* Gives the number of threads started: one for each tasklet, unless the host refuses one. */
static uint32_t start_threads(pim_emu_t *dpu, pim_thread_t *threads)
{
    uint32_t id = 0;
    for (; id < dpu->launch.tasklets; id++) {
        int error = pim_thread_start_small(&threads[id], tasklet_thread, &dpu->tasklets[id]);
        if (error != 0) {
            if (pim_native_stop(dpu, PIM_EMU_FAULT)) {
                pim_native_report(dpu, "no thread for tasklet %u: %s", id, strerror(error));
            }
            break;
        }
    }
    return id;
}

static void run(pim_emu_t *dpu)
{
    pim_thread_t threads[PIM_EMU_MAX_TASKLETS];
    pim_os_mutex_t lock;
    pim_os_mutex_init(&lock);
    dpu->scheduler_state = &lock;
    uint32_t started = start_threads(dpu, threads);
    for (uint32_t id = 0; id < started; id++) {
        pim_thread_join(threads[id]);
    }
    dpu->scheduler_state = NULL;
    pim_os_mutex_destroy(&lock);
}

const pim_scheduler_t pim_native_threads = {.run = run, .step = step, .block = block};
