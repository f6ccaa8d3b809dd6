/* Virtual mutexes: a bit of WRAM each, changed under a few real mutexes. Waiters spin. */
#ifndef PIM_SDK_VMUTEX_H
#define PIM_SDK_VMUTEX_H

#include <mutex_pool.h>

struct vmutex {
    uint8_t *held;
    struct mutex_pool guards; /* by byte of `held` */
};

#define VMUTEX_INIT(name, count, guards)                                                           \
    typedef char name##_needs_a_multiple_of_8_of_locks[(count) > 0 && (count) % 8 == 0 ? 1 : -1];  \
    PIM_POOL_BITS(name, guards);                                                                   \
    uint8_t pim_held_##name[(count) / 8];                                                          \
    struct vmutex name = {pim_held_##name, {pim_pool_##name, (guards)-1}}

static inline void vmutex_lock(struct vmutex *locks, uint16_t id)
{
    uint16_t byte = id / 8;
    uint8_t bit = (uint8_t)(1u << id % 8);
    uint8_t before;
    do {
        mutex_pool_lock(&locks->guards, byte);
        before = locks->held[byte];
        locks->held[byte] = before | bit;
        mutex_pool_unlock(&locks->guards, byte);
    } while ((before & bit) != 0);
}

static inline void vmutex_unlock(struct vmutex *locks, uint16_t id)
{
    uint16_t byte = id / 8;
    mutex_pool_lock(&locks->guards, byte);
    locks->held[byte] &= (uint8_t) ~(1u << id % 8);
    mutex_pool_unlock(&locks->guards, byte);
}

#endif
