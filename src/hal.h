/* The hardware-abstraction layer: all that the allocator knows of the machine.
 *
 * The port for a DPU is in dpu/. Any other is a "hal_port.h" on the include path. A port defines
 * each function below as static inline, and these macros:
 *
 *   PIM_HAL_TASKLETS         how many tasklets the library is built for, 1 to 24
 *   PIM_HAL_HAS_BUDDY_CACHE  1 if the pim_hal_*_bc functions exist, else 0
 *   PIM_HAL_DMA_ALIGNED      before a declaration or member: align it to 8 bytes
 *   PIM_HAL_NOINLINE         before a function: keep it out of its callers
 *   PIM_HAL_SMALL            likewise, and optimise it for size
 *   PIM_HAL_ROLLED           before a loop: do not unroll it; optional
 *   PIM_HAL_STATE            storage class of the allocator's variables; usually empty
 *   PIM_HAL_MRAM_END(offset) optional; slab/slab.h describes it
 *   PIM_HAL_RARELY(c)        the condition, with a hint that it seldom holds; PIM_HAL_USUALLY is
 *                            derived from it
 *   PIM_HAL_ASSERT(c)        a statement that checks an invariant, or does not even evaluate it
 *
 * and these, for a WRAM variable of 8, 16 or 32 bits that tasklets share without a lock:
 *
 *   pim_hal_load(p), pim_hal_store(p, v)   sequentially consistent. Other accesses stay before a
 *                                          store and after a load
 *   pim_hal_peek(p), pim_hal_poke(p, v)    whole, but in no order
 *   pim_hal_await_zero(p)                  returns once the variable, of the port's own type
 *                                          pim_hal_flag_t, has been seen to be 0
 */
#ifndef PIM_HAL_H
#define PIM_HAL_H

#include <pim_malloc.h>
#include <stdbool.h>
#include <stdint.h>

#define PIM_HAL_BANK_BYTES (64u << 20)
#define PIM_HAL_DMA_MAX_BYTES 2048u
#define PIM_HAL_LOCKS 4u
#define PIM_HAL_OWN_LOCKS 3u

/* The caller's number, from 0, and how many tasklets the running program has. */
/* NOLINTNEXTLINE(readability-redundant-declaration): pim_malloc.h defines a DPU's. */
static inline uint32_t pim_hal_tasklet(void);
static inline uint32_t pim_hal_program_tasklets(void);

/* The offset of DPU_MRAM_HEAP_POINTER. */
static inline uint32_t pim_hal_heap_start(void);

/* Pointers and bank offsets. NULL becomes 0 and 0 becomes NULL; a pointer outside the bank becomes
 * an offset of PIM_HAL_BANK_BYTES or more. */
static inline uint32_t pim_hal_offset(__mram_ptr const void *pointer);
static inline __mram_ptr void *pim_hal_pointer(uint32_t offset);

/* DMA. Both addresses are 8-aligned, and `bytes` is a multiple of 8 from 8 to 2,048. Each 8-byte
 * word moves whole, so reading one that another tasklet is writing gives the old or the new. */
static inline void pim_hal_read(uint32_t from, void *to, uint32_t bytes);
static inline void pim_hal_write(const void *from, uint32_t to, uint32_t bytes);

/* Spin locks. Not recursive, not fair, and free at the start of a launch. No access to memory moves
 * past these calls. Locks 0 to PIM_HAL_LOCKS - 1 are shared by all parts of the library, so their
 * holder waits for nothing else. core/heap.h names the PIM_HAL_OWN_LOCKS that follow them. */
static inline void pim_hal_lock(uint32_t lock);
static inline bool pim_hal_try_lock(uint32_t lock);
static inline void pim_hal_unlock(uint32_t lock);

/* Stops the program, and tells the user that two tasklets are making or opening a heap. */
static inline void pim_hal_stop_shared_init(void);

/* One DPU instruction each: leading zeros (32 for 0), set bits, product of the low bytes. */
static inline uint32_t pim_hal_clz(uint32_t word);
static inline uint32_t pim_hal_popcount(uint32_t word);
static inline uint32_t pim_hal_mul8(uint32_t a, uint32_t b);

/* The buddy cache, on ports that have one; docs/results.md describes the instructions.
 *
 *   void     pim_hal_init_bc(void)        makes every entry invalid
 *   int32_t  pim_hal_lookup_bc(tag)       a hit: the index, now most recent; a miss: ~victim
 *   uint32_t pim_hal_read_bc(index)       the entry's value
 *   void     pim_hal_write_bc(index, tag, value)   fills the entry, now valid and most recent
 */

#ifdef __DPU__
#include "dpu/hal_port.h"
#else
#include "hal_port.h"
#endif

#endif
