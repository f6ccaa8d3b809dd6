/* The HAL on a DPU, over the UPMEM runtime. hal.h describes each function. */
#ifndef PIM_HAL_PORT_H
#define PIM_HAL_PORT_H

#include <attributes.h>
#include <built_ins.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>

#define PIM_HAL_TASKLETS NR_TASKLETS
#define PIM_HAL_DMA_ALIGNED __attribute__((aligned(8)))
#define PIM_HAL_NOINLINE __attribute__((noinline))
#define PIM_HAL_SMALL __attribute__((noinline, minsize))
#define PIM_HAL_STATE

/* Only the emulator, asked for the paper's extended DPU, defines this. */
#ifdef __dpu_buddy_cache__
#include <buddy_cache.h>
#define PIM_HAL_HAS_BUDDY_CACHE 1
#define pim_hal_init_bc init_bc
#define pim_hal_lookup_bc lookup_bc
#define pim_hal_read_bc read_bc
#define pim_hal_write_bc write_bc
#else
#define PIM_HAL_HAS_BUDDY_CACHE 0
#endif

extern uint8_t pim_hal_lock_bits[PIM_HAL_LOCKS];

/* The link command sets this symbol's address to the program's tasklet count. */
extern const char pim_hal_linked_tasklets[] __asm__("NR_TASKLETS");

static inline uint32_t pim_hal_tasklet(void)
{
    return me();
}

static inline uint32_t pim_hal_program_tasklets(void)
{
    return (uint32_t)(uintptr_t)pim_hal_linked_tasklets;
}

static inline uint32_t pim_hal_heap_start(void)
{
    return pim_hal_offset(DPU_MRAM_HEAP_POINTER);
}

static inline uint32_t pim_hal_offset(__mram_ptr const void *pointer)
{
    return (uint32_t)(uintptr_t)pointer;
}

static inline __mram_ptr void *pim_hal_pointer(uint32_t offset)
{
    return (__mram_ptr void *)(uintptr_t)offset;
}

static inline void pim_hal_read(uint32_t from, void *to, uint32_t bytes)
{
    mram_read(pim_hal_pointer(from), to, bytes);
}

static inline void pim_hal_write(const void *from, uint32_t to, uint32_t bytes)
{
    mram_write(from, pim_hal_pointer(to), bytes);
}

static inline void pim_hal_lock(uint32_t lock)
{
    mutex_lock(&pim_hal_lock_bits[lock]);
}

static inline void pim_hal_unlock(uint32_t lock)
{
    mutex_unlock(&pim_hal_lock_bits[lock]);
}

/* The DPU has no cache and keeps each tasklet in order, so only the compiler could reorder. */
static inline uint32_t pim_hal_load(const uint32_t *word)
{
    return *(const volatile uint32_t *)word;
}

static inline void pim_hal_store(uint32_t *word, uint32_t value)
{
    __asm__ volatile("" ::: "memory");
    *(volatile uint32_t *)word = value;
}

static inline void pim_hal_await_zero(const uint32_t *word)
{
    while (pim_hal_load(word) != 0) {
    }
}

static inline void *pim_hal_keep(void *address)
{
    __asm__("" : "+r"(address));
    return address;
}

static inline uint32_t pim_hal_clz(uint32_t word)
{
    uint32_t count;
    __builtin_clz_rr(count, word);
    return count;
}

static inline uint32_t pim_hal_popcount(uint32_t word)
{
    return (uint32_t)__builtin_popcount(word);
}

static inline uint32_t pim_hal_mul8(uint32_t a, uint32_t b)
{
    uint32_t product;
    __builtin_mul_ul_ul_rrr(product, a, b);
    return product;
}

#endif
