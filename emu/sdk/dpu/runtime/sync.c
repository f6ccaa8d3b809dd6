/* Barriers and semaphores. */
#include <barrier.h>
#include <sem.h>

#define LOCK_OF(object)                                                                            \
    ((object)->lock == PIM_OWN_BIT ? (object)->own_bit : PIM_BIT_AT((object)->lock, 0))

/* A queue is a ring through this table, named by its last member. */
static PIM_RUNTIME_STATE uint8_t follower[DPU_NR_THREADS];

typedef struct {
    unsigned int number;
    uint8_t *follower; /* its entry of the table */
    uint8_t *table;
} self_t;

/* Takes the lock. The addresses are worked out first, since others wait while it is held. */
static inline self_t enter(uint8_t *lock)
{
    self_t self = {pim_engine_id(), &follower[pim_engine_id()], follower};
    __asm__ volatile("" : "+r"(self.number), "+r"(self.follower), "+r"(self.table));
    pim_engine_acquire(lock);
    return self;
}

static inline void join_and_sleep(self_t self, uint8_t *queue, uint8_t *lock)
{
    uint8_t last = *queue;
    *queue = (uint8_t)self.number;
    if (last == PIM_NO_WAITER) {
        *self.follower = (uint8_t)self.number;
    } else {
        *self.follower = self.table[last];
        self.table[last] = (uint8_t)self.number;
    }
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

/* A tasklet that is awake may join another queue, so its follower is read first. */
static void wake_all(uint8_t *queue)
{
    unsigned int last = *queue;
    if (last == PIM_NO_WAITER) {
        return;
    }
    *queue = PIM_NO_WAITER;
    for (unsigned int waiter = follower[last], next; waiter != last; waiter = next) {
        next = follower[waiter];
        pim_engine_wake(waiter);
    }
    pim_engine_wake(last);
}

PIM_REPLACEABLE void barrier_wait(barrier_t *barrier)
{
    uint8_t *lock = LOCK_OF(barrier);
    self_t self = enter(lock);
    if (barrier->count > 1) {
        barrier->count--;
        join_and_sleep(self, &barrier->wait_queue, lock);
        return;
    }
    wake_all(&barrier->wait_queue);
    barrier->count = barrier->initial_count;
    pim_engine_release(lock);
}

PIM_REPLACEABLE void sem_take(sem_t *semaphore)
{
    uint8_t *lock = LOCK_OF(semaphore);
    self_t self = enter(lock);
    if (semaphore->count-- > 0) {
        pim_engine_release(lock);
    } else {
        join_and_sleep(self, &semaphore->wait_queue, lock);
    }
}

PIM_REPLACEABLE void sem_give(sem_t *semaphore)
{
    uint8_t *lock = LOCK_OF(semaphore);
    pim_engine_acquire(lock);
    if (semaphore->count++ < 0) {
        wake_first(&semaphore->wait_queue);
    }
    pim_engine_release(lock);
}
