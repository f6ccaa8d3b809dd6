/* The HAL on the native engine. hal.h describes each function.
 *
 * Every lock, DMA and shared load or store is a scheduling point. The port names nothing of the
 * allocator, so any number of copies of it, under any names, can be linked with one engine. */
#ifndef PIM_HAL_PORT_H
#define PIM_HAL_PORT_H

#include "device/hal_host.h"
#include "hal_calls.h"

#ifndef PIM_HAL_TASKLETS
#define PIM_HAL_TASKLETS 24
#endif
#define PIM_HAL_HAS_BUDDY_CACHE 1
#define PIM_HAL_DMA_ALIGNED __attribute__((aligned(8)))
#define PIM_HAL_NOINLINE __attribute__((noinline))
#define PIM_HAL_SMALL PIM_HAL_NOINLINE
#ifndef PIM_HAL_STATE
#define PIM_HAL_STATE
#endif

#define PIM_HAL_RARELY(condition) (condition)
#define PIM_HAL_ASSERT(condition)                                                                  \
    ((condition) ? (void)0 : pim_native_broken_invariant(#condition, __FILE__, __LINE__))

#define pim_hal_load(variable) (pim_native_step(), __atomic_load_n(variable, __ATOMIC_SEQ_CST))
#define pim_hal_store(variable, value)                                                             \
    (pim_native_step(), __atomic_store_n(variable, value, __ATOMIC_SEQ_CST))
#define pim_hal_peek(variable) __atomic_load_n(variable, __ATOMIC_RELAXED)
#define pim_hal_poke(variable, value) __atomic_store_n(variable, value, __ATOMIC_RELAXED)

#define pim_hal_init_bc pim_native_init_bc
#define pim_hal_lookup_bc pim_native_lookup_bc
#define pim_hal_read_bc pim_native_read_bc
#define pim_hal_write_bc pim_native_write_bc

typedef uint32_t pim_hal_flag_t;

static inline uint32_t pim_hal_tasklet(void)
{
    return pim_emu_tasklet();
}

static inline uint32_t pim_hal_program_tasklets(void)
{
    return pim_native_program_tasklets();
}

static inline uint32_t pim_hal_heap_start(void)
{
    return pim_native_heap_start();
}

static inline uint32_t pim_hal_offset(const void *pointer)
{
    return pointer != NULL ? pim_native_offset(pointer) : 0;
}

static inline void *pim_hal_pointer(uint32_t offset)
{
    return offset != 0 ? pim_native_pointer(offset) : NULL;
}

static inline void pim_hal_read(uint32_t from, void *to, uint32_t bytes)
{
    pim_native_hal_read(from, to, bytes);
}

static inline void pim_hal_write(const void *from, uint32_t to, uint32_t bytes)
{
    pim_native_hal_write(from, to, bytes);
}

static inline void pim_hal_lock(uint32_t lock)
{
    pim_native_hal_lock(lock);
}

static inline void pim_hal_unlock(uint32_t lock)
{
    pim_native_hal_unlock(lock);
}

static inline bool pim_hal_try_lock(uint32_t lock)
{
    return pim_native_hal_try_lock(lock);
}

static inline void pim_hal_stop_shared_init(void)
{
    pim_native_stop_shared_init();
}

static inline void pim_hal_await_zero(const pim_hal_flag_t *flag)
{
    pim_native_hal_await_zero(flag);
}

#endif
