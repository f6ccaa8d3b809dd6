/* Virtual mutexes: a bit of WRAM each, changed under a few real mutexes. Waiters spin. */
#ifndef PIM_SDK_VMUTEX_H
#define PIM_SDK_VMUTEX_H

#include "pim_bit_pool.h"
#ifndef __PIM_STRICT__
#include <mutex_pool.h>
#endif

struct vmutex {
    uint8_t *vm;         /* a bit is set while its lock is held */
    uint8_t *hw_mutexes; /* by byte of `vm` */
    uint8_t hw_mutexes_mask;
};

#define VMUTEX_INIT(name, count, guards)                                                           \
    typedef char name##_needs_a_multiple_of_8_of_locks[(count) > 0 && (count) % 8 == 0 ? 1 : -1];  \
    PIM_POOL_BITS(name, guards);                                                                   \
    PIM_RUNTIME_STATE uint8_t vmutex_##name[(count) / 8];                                          \
    struct vmutex name = {vmutex_##name, hw_mutexes_##name, (guards)-1};                           \
    PIM_SEMICOLON_OPTIONAL

static inline void vmutex_lock(struct vmutex *locks, uint16_t id)
{
    uint8_t *byte = &locks->vm[id / 8];
    mutex_id_t guard = &locks->hw_mutexes[id / 8 & locks->hw_mutexes_mask];
    unsigned int before;
    unsigned int after;
    do {
        mutex_lock(guard);
        before = *byte;
        after = before | 1u << id % 8;
        *byte = (uint8_t)after;
        mutex_unlock(guard);
    } while (before == after);
}

static inline void vmutex_unlock(struct vmutex *locks, uint16_t id)
{
    uint8_t *byte = &locks->vm[id / 8];
    mutex_id_t guard = &locks->hw_mutexes[id / 8 & locks->hw_mutexes_mask];
    mutex_lock(guard);
    *byte &= (uint8_t) ~(1u << id % 8);
    mutex_unlock(guard);
}

#endif
