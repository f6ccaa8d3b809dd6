/* The hardware's locks, by name or by number. */
#ifndef PIM_SDK_ATOMIC_BIT_H
#define PIM_SDK_ATOMIC_BIT_H

#include <macro_utils.h>
#include <pim_engine.h>
#include <stdint.h>

#define ATOMIC_BIT_GET(name) __CONCAT(__atomic_bit_, name)
#define ATOMIC_BIT_INIT(name) uint8_t __atomic_bit ATOMIC_BIT_GET(name)
#define ATOMIC_BIT_EXTERN(name) extern uint8_t ATOMIC_BIT_GET(name)
#define ATOMIC_BIT_ACQUIRE(name) pim_engine_acquire((uint8_t *)&ATOMIC_BIT_GET(name))
#define ATOMIC_BIT_RELEASE(name) pim_engine_release((uint8_t *)&ATOMIC_BIT_GET(name))

/* Only the timed engine has this: the place of bit 0. */
extern uint8_t __atomic_start_addr;

#define ATOMIC_BIT_INDEX(name) ((int)((uintptr_t)&ATOMIC_BIT_GET(name) % DPU_NR_ATOMIC_BITS))
#define __ATOMIC_BIT_ACQUIRE(index, offset) pim_engine_acquire(PIM_BIT_AT(index, offset))
#define __ATOMIC_BIT_RELEASE(index, offset) pim_engine_release(PIM_BIT_AT(index, offset))

#endif
