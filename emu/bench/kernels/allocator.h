/* One interface for the allocators that are compared. A flag chooses which, and the heap is the
 * default. Those with -DNODE_BYTES=N serve that size alone.
 *
 *   allocator_init()       on one tasklet; gives 0 for success
 *   allocator_take(size)   gives a bank offset, or 0
 *   allocator_give(block)  gives 0 for success
 *   allocator_check()      likewise */
#ifndef PIM_KERNELS_ALLOCATOR_H
#define PIM_KERNELS_ALLOCATOR_H

#include "words.h"

#include <defs.h>
#include <pim_malloc.h>

#ifndef NODE_BYTES
#define NODE_BYTES 136u
#endif

#if defined(SLAB)
#include <pim_slab.h>

PIM_SLAB_DEFINE(nodes, NODE_BYTES);

#define allocator_init() pim_slab_init(&nodes, DPU_MRAM_HEAP_POINTER, PIM_DEFAULT_HEAP_BYTES)
#define allocator_take(size) (uint32_t) pim_slab_alloc(&nodes)
#define allocator_give(block) (pim_slab_free(&nodes, at(block)), 0)

#elif defined(OWN_LIST) || defined(LOCKED_LIST)
#include "free_lists.h"

#define allocator_init() (lists_init(), 0)
#define allocator_take(size) lists_take()
#define allocator_give(block) (lists_give(block), 0)

#elif defined(BUMP)
#include "bump.h"

#define allocator_init() (bump_init(), 0)
#define allocator_take(size) (uint32_t) bump_malloc(size)
#define allocator_give(block) 0

#elif defined(NOTHING) /* what is left is the cost of the loops around the calls */

static inline uint32_t hidden(uint32_t value)
{
    __asm__ volatile("" : "+r"(value) : : "memory");
    return value;
}

#define allocator_init() 0
#define allocator_take(size) hidden(size)
#define allocator_give(block) ((void)hidden(block), 0)

#else
#define allocator_init() pim_init(NULL)
#define allocator_take(size) (uint32_t) pim_malloc(size)
#define allocator_give(block) pim_free(at(block))
#define allocator_check() pim_check()
#endif

#ifndef allocator_check
#define allocator_check() 0
#endif

#endif
