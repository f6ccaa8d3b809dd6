/* Tasklets as host threads that run freely. */
#include "engine.h"
#include "sanitizers.h"

#include <pthread.h>
#include <sched.h>
#include <string.h>
#include <time.h>

#define STACK_BYTES (1u << 20)
#define YIELDS_BEFORE_SLEEP 32u
#define SHORTEST_SLEEP_NS 20000L
#define LONGEST_SLEEP_NS 1000000L

/* The census lock guards every tasklet's `wait` and `ended`. It is hidden from TSan, which would
 * otherwise take a tasklet that wakes as ordered after one that has ended, and miss their races. */
static void lock_census(const pim_emu_t *dpu)
{
    pim_tsan_hide();
    PIM_IF_LINKED(AnnotateIgnoreSyncBegin, __FILE__, __LINE__);
    (void)pthread_mutex_lock(dpu->scheduler_state);
}

static void unlock_census(const pim_emu_t *dpu)
{
    (void)pthread_mutex_unlock(dpu->scheduler_state);
    PIM_IF_LINKED(AnnotateIgnoreSyncEnd, __FILE__, __LINE__);
    pim_tsan_show();
}

/* Publishes a wait, or withdraws it if it is over. A tasklet changes nothing while its wait is
 * published, so if none can run now, none ever will. */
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
        (void)sched_yield();
        if (pim_native_wait_is_over(wait)) {
            return;
        }
    }
    struct timespec pause = {.tv_nsec = SHORTEST_SLEEP_NS};
    while (keep_waiting(self, wait)) {
        (void)nanosleep(&pause, NULL);
        if (pause.tv_nsec < LONGEST_SLEEP_NS) {
            pause.tv_nsec *= 2;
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
    pim_native_current = self;
    pim_native_run_tasklet(self);
    lock_census(self->dpu);
    self->ended = true;
    unlock_census(self->dpu);
    return NULL;
}

/* Gives the number started, which is all of them unless the host refuses one. */
static uint32_t start_threads(pim_emu_t *dpu, pthread_t *threads)
{
    pthread_attr_t attributes;
    (void)pthread_attr_init(&attributes);
    (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
    uint32_t id = 0;
    for (; id < dpu->launch.tasklets; id++) {
        int error = pthread_create(&threads[id], &attributes, tasklet_thread, &dpu->tasklets[id]);
        if (error != 0) {
            if (pim_native_stop(dpu, PIM_EMU_FAULT)) {
                pim_native_report(dpu, "no thread for tasklet %u: %s", id, strerror(error));
            }
            break;
        }
    }
    (void)pthread_attr_destroy(&attributes);
    return id;
}

static void run(pim_emu_t *dpu)
{
    pthread_t threads[PIM_EMU_MAX_TASKLETS];
    pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    dpu->scheduler_state = &lock;
    uint32_t started = start_threads(dpu, threads);
    for (uint32_t id = 0; id < started; id++) {
        (void)pthread_join(threads[id], NULL);
    }
    dpu->scheduler_state = NULL;
    (void)pthread_mutex_destroy(&lock);
}

const pim_scheduler_t pim_native_threads = {.run = run, .step = step, .block = block};
