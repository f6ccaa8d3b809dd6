/* Counting semaphores. Waiters sleep, and wake in the order in which they came. */
#ifndef PIM_SDK_SEM_H
#define PIM_SDK_SEM_H

#include <barrier.h>

typedef struct sem_t {
    uint8_t *lock;
    int32_t count; /* below 0: so many wait */
    uint8_t wait_queue;
} sem_t;

#define SEMAPHORE_INIT(name, count)                                                                \
    uint8_t __atomic_bit pim_semaphore_##name;                                                     \
    sem_t name = {&pim_semaphore_##name, (count), PIM_NO_WAITER}

void sem_take(sem_t *semaphore);
void sem_give(sem_t *semaphore);

#endif
