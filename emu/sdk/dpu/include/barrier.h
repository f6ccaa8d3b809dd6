/* Reusable barriers. Waiters sleep, and wake in the order in which they came. */
#ifndef PIM_SDK_BARRIER_H
#define PIM_SDK_BARRIER_H

#include "pim_waiting.h"

/* Programs fill in the first four fields by hand, so those are the SDK's. */
typedef struct barrier_t {
    uint8_t wait_queue; /* the last waiter */
    uint8_t count;      /* yet to come */
    uint8_t initial_count;
    uint8_t lock; /* the low byte of an atomic bit's address, or PIM_OWN_BIT */
    uint8_t *own_bit;
} barrier_t;

#define BARRIER_INIT(name, count)                                                                  \
    ATOMIC_BIT_INIT(__CONCAT(barrier_, name));                                                     \
    PIM_REQUIRE_SMALL(count);                                                                      \
    PIM_RUNTIME_STATE barrier_t name = {PIM_NO_WAITER, (count), (count), PIM_OWN_BIT,              \
                                        &ATOMIC_BIT_GET(__CONCAT(barrier_, name))};                \
    PIM_SEMICOLON_OPTIONAL

void barrier_wait(barrier_t *barrier);

#endif
