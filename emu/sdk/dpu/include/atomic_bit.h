/* The hardware's locks, by name. */
#ifndef PIM_SDK_ATOMIC_BIT_H
#define PIM_SDK_ATOMIC_BIT_H

#include <pim_engine.h>

#define ATOMIC_BIT_GET(name) pim_atomic_bit_##name
#define ATOMIC_BIT_INIT(name) uint8_t __atomic_bit ATOMIC_BIT_GET(name)
#define ATOMIC_BIT_EXTERN(name) extern uint8_t ATOMIC_BIT_GET(name)
#define ATOMIC_BIT_ACQUIRE(name) pim_engine_acquire(&ATOMIC_BIT_GET(name))
#define ATOMIC_BIT_RELEASE(name) pim_engine_release(&ATOMIC_BIT_GET(name))

#endif
