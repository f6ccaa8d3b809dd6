/* Locks and waits, and what to say when they never end. */
#include "engine.h"

#include <string.h>

void pim_native_free_locks(pim_emu_t *dpu)
{
    memset(dpu->hal_locks, 0, sizeof dpu->hal_locks);
    memset(dpu->mutexes, 0, sizeof dpu->mutexes);
}

bool pim_native_wait_is_over(const pim_wait_t *wait)
{
    if (wait->lock != NULL) {
        return __atomic_load_n(wait->lock, __ATOMIC_RELAXED) == 0;
    }
    return wait->word == NULL || __atomic_load_n(wait->word, __ATOMIC_RELAXED) == 0;
}

uint32_t pim_native_runnable(const pim_emu_t *dpu)
{
    uint32_t runnable = 0;
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        const pim_tasklet_t *tasklet = &dpu->tasklets[id];
        if (!tasklet->ended && pim_native_wait_is_over(&tasklet->wait)) {
            runnable |= 1u << id;
        }
    }
    return runnable;
}

/* Returns once the wait has been seen to be over; by then it may have begun again. */
static void block(pim_wait_t wait)
{
    pim_tasklet_t *self = pim_native_self();
    if (self->way_out == NULL) {
        PIM_NATIVE_FAULT("deadlock: it waits for %s, and no other tasklet is running", wait.what);
    }
    self->dpu->scheduler->block(self, &wait);
    if (pim_native_stopped(self->dpu)) {
        self->stuck_at = pim_stack_capture();
        pim_native_leave();
    }
}

static bool take(pim_tasklet_t *self, pim_lock_t *lock)
{
    pim_lock_t unheld = 0;
    bool taken = __atomic_compare_exchange_n(lock, &unheld, (pim_lock_t)(self->id + 1), false,
                                             __ATOMIC_ACQUIRE, __ATOMIC_RELAXED);
    self->counters.locks += taken;
    return taken;
}

bool pim_native_try_lock(pim_lock_t *lock)
{
    pim_native_step();
    return take(pim_native_self(), lock);
}

void pim_native_lock(pim_lock_t *lock, const char *what)
{
    if (pim_native_try_lock(lock)) {
        return;
    }
    pim_tasklet_t *self = pim_native_self();
    self->counters.lock_waits++;
    do {
        block((pim_wait_t){.lock = lock, .what = what});
    } while (!take(self, lock));
}

void pim_native_unlock(pim_lock_t *lock)
{
    pim_native_step();
    __atomic_store_n(lock, 0, __ATOMIC_RELEASE);
}

void pim_native_await_zero(const uint32_t *word, const char *what)
{
    pim_native_step();
    while (__atomic_load_n(word, __ATOMIC_SEQ_CST) != 0) {
        block((pim_wait_t){.word = word, .what = what});
    }
}

static pim_lock_t *user_mutex(uint32_t mutex)
{
    if (mutex >= PIM_EMU_MUTEXES) {
        PIM_NATIVE_FAULT("there is no mutex %u: the last is %u", mutex, PIM_EMU_MUTEXES - 1);
    }
    return &pim_native_self()->dpu->mutexes[mutex];
}

void pim_emu_lock(uint32_t mutex)
{
    pim_native_lock(user_mutex(mutex), "a mutex");
}

void pim_emu_unlock(uint32_t mutex)
{
    pim_native_unlock(user_mutex(mutex));
}

void pim_emu_barrier(void)
{
    pim_tasklet_t *self = pim_native_self();
    pim_emu_t *dpu = self->dpu;
    if (self->way_out == NULL) {
        return;
    }
    __atomic_store_n(&self->at_barrier, 1, __ATOMIC_RELAXED);
    if (__atomic_add_fetch(&dpu->barrier_arrivals, 1, __ATOMIC_ACQ_REL) == dpu->launch.tasklets) {
        __atomic_store_n(&dpu->barrier_arrivals, 0, __ATOMIC_RELAXED);
        for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
            __atomic_store_n(&dpu->tasklets[id].at_barrier, 0, __ATOMIC_RELEASE);
        }
    }
    pim_native_await_zero(&self->at_barrier, "the barrier");
}

static void report_wait(pim_emu_t *dpu, const pim_tasklet_t *tasklet)
{
    pim_native_report(dpu, "\n  tasklet %u waits for %s", tasklet->id, tasklet->wait.what);
    uint32_t holder = tasklet->wait.lock != NULL ? *tasklet->wait.lock - 1u : PIM_EMU_NO_TASKLET;
    if (holder == tasklet->id) {
        pim_native_report(dpu, " that it holds itself");
    } else if (holder < dpu->launch.tasklets) {
        pim_native_report(dpu, " held by tasklet %u%s", holder,
                          dpu->tasklets[holder].wait.what == NULL ? ", which has ended" : "");
    }
    pim_native_report_stack(dpu, &tasklet->stuck_at);
}

void pim_native_report_deadlock(pim_emu_t *dpu)
{
    pim_native_report(dpu, "deadlock: no tasklet can go on");
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        if (dpu->tasklets[id].wait.what != NULL) {
            report_wait(dpu, &dpu->tasklets[id]);
        }
    }
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        if (dpu->tasklets[id].wait.what == NULL) {
            pim_native_report(dpu, "\n  tasklet %u has ended", id);
        }
    }
}
