/* Many locks that share a few mutexes: lock `id` is mutex `id` modulo their number. */
#ifndef PIM_SDK_MUTEX_POOL_H
#define PIM_SDK_MUTEX_POOL_H

#include "pim_bit_pool.h"

struct mutex_pool {
    uint8_t *hw_mutexes;
    uint8_t hw_mutexes_mask;
};

#define MUTEX_POOL_INIT(name, count)                                                               \
    PIM_POOL_BITS(name, count);                                                                    \
    struct mutex_pool name = {hw_mutexes_##name, (count)-1};                                       \
    PIM_SEMICOLON_OPTIONAL

static inline void mutex_pool_lock(struct mutex_pool *pool, uint16_t id)
{
    mutex_lock(&pool->hw_mutexes[id & pool->hw_mutexes_mask]);
}

static inline void mutex_pool_unlock(struct mutex_pool *pool, uint16_t id)
{
    mutex_unlock(&pool->hw_mutexes[id & pool->hw_mutexes_mask]);
}

#endif
