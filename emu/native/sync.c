/* Locks, waits and the barrier. TSan is told what they order, because it cannot see the atomics of
 * a library that was built without it. */
#include "engine.h"
#include "platform/sanitizers.h"

#include <string.h>

void pim_native_free_locks(pim_emu_t *dpu)
{
    memset(dpu->hal_locks, 0, sizeof dpu->hal_locks);
    memset(dpu->mutexes, 0, sizeof dpu->mutexes);
}

/* Returns once the awaited condition has held. It may have stopped holding again by then. */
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
    if (taken) {
        PIM_IF_LINKED(tsan_acquire, lock);
        self->counters.locks++;
    }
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
    PIM_IF_LINKED(tsan_release, lock);
    __atomic_store_n(lock, 0, __ATOMIC_RELEASE);
}

void pim_native_await_zero(const uint32_t *word, const char *what)
{
    pim_native_step();
    while (__atomic_load_n(word, __ATOMIC_SEQ_CST) != 0) {
        block((pim_wait_t){.word = word, .what = what});
    }
    PIM_IF_LINKED(tsan_acquire, (void *)word);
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
    PIM_IF_LINKED(tsan_release, &dpu->barrier_arrivals);
    if (__atomic_add_fetch(&dpu->barrier_arrivals, 1, __ATOMIC_ACQ_REL) == dpu->launch.tasklets) {
        PIM_IF_LINKED(tsan_acquire, &dpu->barrier_arrivals);
        __atomic_store_n(&dpu->barrier_arrivals, 0, __ATOMIC_RELAXED);
        for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
            PIM_IF_LINKED(tsan_release, &dpu->tasklets[id].at_barrier);
            __atomic_store_n(&dpu->tasklets[id].at_barrier, 0, __ATOMIC_RELEASE);
        }
    }
    pim_native_await_zero(&self->at_barrier, "the barrier");
}
