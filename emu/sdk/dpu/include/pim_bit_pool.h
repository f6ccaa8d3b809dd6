/* The atomic bits of a mutex pool, or of virtual mutexes. */
#ifndef PIM_SDK_PIM_BIT_POOL_H
#define PIM_SDK_PIM_BIT_POOL_H

#include <assert.h>
#include <mutex.h>

#define PIM_POOL_BITS(name, count)                                                                 \
    typedef char name##_needs_a_power_of_2_of_mutexes[(count) > 0 && ((count) & ((count)-1)) == 0  \
                                                          ? 1                                      \
                                                          : -1];                                   \
    uint8_t __atomic_bit hw_mutexes_##name[count]

#endif
