/* Making and judging heaps, on whichever design the suite is linked with. */
#ifndef PIM_TESTS_HEAP_H
#define PIM_TESTS_HEAP_H

#include "test.h"

#include <pim_malloc.h>

#define KIB 1024u
#define MIB (1024u * KIB)

/* A heap of `size` bytes at offset 0, without prefill. */
void init_heap(uint32_t size);

pim_stats_t heap_stats(void);

/* Every invariant holds and this many blocks are live. */
void assert_heap_holds(uint32_t blocks);

/* No block is live, and once the caches are given back no memory is out of the pool. */
void assert_heap_empty(void);

/* Allocates blocks of one size until none is left, and gives their number, at most `room`. */
size_t fill_heap(size_t size, void **blocks, size_t room);
void free_blocks(void **blocks, size_t count);

#endif
