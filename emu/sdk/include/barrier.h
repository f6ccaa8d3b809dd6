/* Reusable barriers. Waiters sleep, and wake in the order in which they came. */
#ifndef PIM_SDK_BARRIER_H
#define PIM_SDK_BARRIER_H

#include <pim_engine.h>

#define PIM_MAX_WAITERS 24

typedef struct {
    uint8_t *lock;
    uint8_t parties;
    uint8_t waiting;
    uint8_t waiters[PIM_MAX_WAITERS];
} barrier_t;

#define BARRIER_INIT(name, count)                                                                  \
    uint8_t __atomic_bit pim_barrier_##name;                                                       \
    barrier_t name = {&pim_barrier_##name, (count), 0, {0}}

void barrier_wait(barrier_t *barrier);

#endif
