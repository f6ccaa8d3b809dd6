/* Mutexes: an atomic bit each. Waiters spin; there is no owner, queue or recursion. */
#ifndef PIM_SDK_MUTEX_H
#define PIM_SDK_MUTEX_H

#include <atomic_bit.h>
#include <stdbool.h>
#include <sysdef.h>

typedef uint8_t *mutex_id_t;

#define MUTEX_INIT(name)                                                                           \
    ATOMIC_BIT_INIT(__CONCAT(mutex_, name));                                                       \
    uint8_t *const name = &ATOMIC_BIT_GET(__CONCAT(mutex_, name))
#define MUTEX_GET(name) name

static inline void mutex_lock(mutex_id_t mutex)
{
    pim_engine_acquire(mutex);
}

static inline bool mutex_trylock(mutex_id_t mutex)
{
    return pim_engine_try_acquire(mutex) != 0;
}

static inline void mutex_unlock(mutex_id_t mutex)
{
    pim_engine_release(mutex);
}

#endif
