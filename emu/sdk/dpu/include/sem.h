/* Counting semaphores. Waiters sleep, and wake in the order in which they came. */
#ifndef PIM_SDK_SEM_H
#define PIM_SDK_SEM_H

#include "pim_waiting.h"
#ifndef __PIM_STRICT__
#include <barrier.h>
#endif

/* The fields are those of barrier_t. */
typedef struct sem_t {
    uint8_t wait_queue;
    int32_t count; /* below 0: so many wait */
    uint8_t initial_count;
    uint8_t lock;
    uint8_t *own_bit;
} sem_t;

#define SEMAPHORE_INIT(name, count)                                                                \
    ATOMIC_BIT_INIT(__CONCAT(semaphore_, name));                                                   \
    PIM_REQUIRE_SMALL(count);                                                                      \
    PIM_RUNTIME_STATE sem_t name = {PIM_NO_WAITER, (count), (uint8_t)(count), PIM_OWN_BIT,         \
                                    &ATOMIC_BIT_GET(__CONCAT(semaphore_, name))};                  \
    PIM_SEMICOLON_OPTIONAL

void sem_take(sem_t *semaphore);
void sem_give(sem_t *semaphore);

#endif
