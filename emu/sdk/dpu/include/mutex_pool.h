/* Many locks that share a few mutexes: lock `id` is mutex `id` modulo their number. */
#ifndef PIM_SDK_MUTEX_POOL_H
#define PIM_SDK_MUTEX_POOL_H

#include <mutex.h>

struct mutex_pool {
    uint8_t *bits;
    uint32_t mask;
};

#define PIM_POOL_BITS(name, count)                                                                 \
    typedef char name##_needs_a_power_of_2_of_mutexes[(count) > 0 && ((count) & ((count)-1)) == 0  \
                                                          ? 1                                      \
                                                          : -1];                                   \
    uint8_t __atomic_bit pim_pool_##name[count]

#define MUTEX_POOL_INIT(name, count)                                                               \
    PIM_POOL_BITS(name, count);                                                                    \
    struct mutex_pool name = {pim_pool_##name, (count)-1}

static inline void mutex_pool_lock(struct mutex_pool *pool, uint16_t id)
{
    mutex_lock(&pool->bits[id & pool->mask]);
}

static inline void mutex_pool_unlock(struct mutex_pool *pool, uint16_t id)
{
    mutex_unlock(&pool->bits[id & pool->mask]);
}

#endif
