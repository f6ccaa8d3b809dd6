/* The HAL on a DPU, over the UPMEM runtime. hal.h describes each function. The few that a
 * kernel's inline calls need are in pim_malloc_inline.h. */
#ifndef PIM_HAL_PORT_H
#define PIM_HAL_PORT_H

#include <attributes.h>
#include <built_ins.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>

#define PIM_HAL_TASKLETS NR_TASKLETS
#define PIM_HAL_NOINLINE __attribute__((noinline))
#define PIM_HAL_SMALL __attribute__((noinline, minsize))
#define PIM_HAL_ROLLED _Pragma("nounroll")
#define PIM_HAL_ASSERT(condition) ((void)sizeof(condition))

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

/* UPMEM's runtime frees every atomic bit at the start of a launch, except the program's first. */
typedef struct {
    uint8_t may_be_first;
    uint8_t locks[PIM_HAL_LOCKS + PIM_HAL_OWN_LOCKS];
} pim_hal_bits_t;

extern pim_hal_bits_t pim_hal_bits;

void pim_init_or_attach_called_by_two_tasklets_at_once(void);

/* The link command sets this symbol's address to the program's tasklet count. */
extern const char pim_hal_linked_tasklets[] __asm__("NR_TASKLETS");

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

/* UPMEM's mutex is no barrier to its compiler, which may move a load past the unlock. */
static inline void pim_hal_lock(uint32_t lock)
{
    mutex_lock(&pim_hal_bits.locks[lock]);
    PIM_HAL_BARRIER();
}

static inline void pim_hal_unlock(uint32_t lock)
{
    PIM_HAL_BARRIER();
    mutex_unlock(&pim_hal_bits.locks[lock]);
}

static inline bool pim_hal_try_lock(uint32_t lock)
{
    return pim_hal_then_barrier(mutex_trylock(&pim_hal_bits.locks[lock]));
}

static inline void pim_hal_stop_shared_init(void)
{
    pim_init_or_attach_called_by_two_tasklets_at_once();
}

static inline void pim_hal_await_zero(const pim_hal_flag_t *flag)
{
    while (pim_hal_load(flag) != 0) {
    }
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
