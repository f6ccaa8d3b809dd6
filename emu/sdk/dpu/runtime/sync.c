/* Barriers and semaphores. */
#include <sem.h>

/* A queue is a ring through this table, named by its last member. */
static uint8_t follower[PIM_ENGINE_TASKLETS];

static void join_and_sleep(uint8_t *queue, uint8_t *lock)
{
    uint8_t self = (uint8_t)pim_engine_id();
    uint8_t last = *queue;
    if (last == PIM_NO_WAITER) {
        follower[self] = self;
    } else {
        follower[self] = follower[last];
        follower[last] = self;
    }
    *queue = self;
    pim_engine_sleep(lock);
}

static void wake_first(uint8_t *queue)
{
    uint8_t last = *queue;
    uint8_t first = follower[last];
    if (first == last) {
        *queue = PIM_NO_WAITER;
    } else {
        follower[last] = follower[first];
    }
    pim_engine_wake(first);
}

void barrier_wait(barrier_t *barrier)
{
    uint8_t *lock =
        barrier->lock == PIM_OWN_BIT ? barrier->own_bit : (uint8_t *)(uintptr_t)barrier->lock;
    pim_engine_acquire(lock);
    if (barrier->count > 1) {
        barrier->count--;
        join_and_sleep(&barrier->wait_queue, lock);
        return;
    }
    while (barrier->wait_queue != PIM_NO_WAITER) {
        wake_first(&barrier->wait_queue);
    }
    barrier->count = barrier->initial_count;
    pim_engine_release(lock);
}

void sem_take(sem_t *semaphore)
{
    pim_engine_acquire(semaphore->lock);
    if (semaphore->count-- > 0) {
        pim_engine_release(semaphore->lock);
    } else {
        join_and_sleep(&semaphore->wait_queue, semaphore->lock);
    }
}

void sem_give(sem_t *semaphore)
{
    pim_engine_acquire(semaphore->lock);
    if (semaphore->count++ < 0) {
        wake_first(&semaphore->wait_queue);
    }
    pim_engine_release(semaphore->lock);
}
