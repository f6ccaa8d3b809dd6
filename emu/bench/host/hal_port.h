/* The HAL for a host thread that manages a DPU's heap by itself. hal.h describes each function.
 * The thread has the heap's metadata and none of its blocks, and shares it with no one. */
#ifndef PIM_HAL_PORT_H
#define PIM_HAL_PORT_H

#include "bench/kernels/workload.h"
#include "device/hal_host.h"

#include <stdlib.h>
#include <string.h>

#define PIM_HAL_TASKLETS 1
#define PIM_HAL_HAS_BUDDY_CACHE 0
#define PIM_HAL_DMA_ALIGNED __attribute__((aligned(8)))
#define PIM_HAL_NOINLINE
#define PIM_HAL_SMALL
#define PIM_HAL_STATE __thread
#define PIM_HAL_RARELY(condition) (condition)
#define PIM_HAL_ASSERT(condition) ((void)sizeof(condition))

#define pim_hal_peek(variable) (*(variable))
#define pim_hal_poke(variable, value) ((void)(*(variable) = (value)))
#define pim_hal_load pim_hal_peek
#define pim_hal_store pim_hal_poke

typedef uint32_t pim_hal_flag_t;

/* Stands for the bank from WORKLOAD_HEAP_AT on. */
extern PIM_HAL_STATE uint8_t *pim_host_metadata;

static inline uint32_t pim_hal_tasklet(void)
{
    return 0;
}

static inline uint32_t pim_hal_program_tasklets(void)
{
    return PIM_HAL_TASKLETS;
}

static inline uint32_t pim_hal_heap_start(void)
{
    return WORKLOAD_HEAP_AT;
}

static inline uint32_t pim_hal_offset(const void *pointer)
{
    return (uint32_t)(uintptr_t)pointer;
}

static inline void *pim_hal_pointer(uint32_t offset)
{
    return (void *)(uintptr_t)offset;
}

static inline void pim_hal_read(uint32_t from, void *to, uint32_t bytes)
{
    memcpy(to, pim_host_metadata + (from - WORKLOAD_HEAP_AT), bytes);
}

static inline void pim_hal_write(const void *from, uint32_t to, uint32_t bytes)
{
    memcpy(pim_host_metadata + (to - WORKLOAD_HEAP_AT), from, bytes);
}

static inline void pim_hal_lock(uint32_t lock)
{
    (void)lock;
}

static inline void pim_hal_unlock(uint32_t lock)
{
    (void)lock;
}

static inline bool pim_hal_try_lock(uint32_t lock)
{
    (void)lock;
    return true;
}

static inline void pim_hal_stop_shared_init(void)
{
    abort();
}

static inline void pim_hal_await_zero(const pim_hal_flag_t *flag)
{
    (void)flag;
}

#endif
