/* Barriers and semaphores. */
#include <sem.h>

void barrier_wait(barrier_t *barrier)
{
    pim_engine_acquire(barrier->lock);
    if (barrier->waiting + 1 < barrier->parties) {
        barrier->waiters[barrier->waiting++] = (uint8_t)pim_engine_id();
        pim_engine_sleep(barrier->lock);
        return;
    }
    for (uint32_t index = 0; index < barrier->waiting; index++) {
        pim_engine_wake(barrier->waiters[index]);
    }
    barrier->waiting = 0;
    pim_engine_release(barrier->lock);
}

void sem_take(sem_t *semaphore)
{
    pim_engine_acquire(semaphore->lock);
    int32_t count = semaphore->count--;
    if (count > 0) {
        pim_engine_release(semaphore->lock);
        return;
    }
    semaphore->waiters[-count] = (uint8_t)pim_engine_id();
    pim_engine_sleep(semaphore->lock);
}

void sem_give(sem_t *semaphore)
{
    pim_engine_acquire(semaphore->lock);
    if (semaphore->count++ < 0) {
        pim_engine_wake(semaphore->waiters[0]);
        for (int32_t index = 0; index < -semaphore->count; index++) {
            semaphore->waiters[index] = semaphore->waiters[index + 1];
        }
    }
    pim_engine_release(semaphore->lock);
}
