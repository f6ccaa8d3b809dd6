/* A program that is nothing but one call each of init, alloc and free, for allocator.h's choice.
 * A slab may add -DSTORED, for detach and attach, and -DSECOND, for the same calls on another. */
#include "allocator.h"

/* Read and written, so that nothing is known about a node between its two calls. */
__host volatile uint32_t block;

#ifdef SECOND
PIM_SLAB_DEFINE(others, 2 * NODE_BYTES);
#endif

int main(void)
{
    block = allocator_init();
    block = allocator_take(NODE_BYTES);
    (void)allocator_give(block);
#ifdef STORED
    block = pim_slab_detach(&nodes);
    block = pim_slab_attach(&nodes, DPU_MRAM_HEAP_POINTER);
#endif
#ifdef SECOND
    block = pim_slab_init(&others, at(3 * PIM_DEFAULT_HEAP_BYTES / 2), PIM_PAGE_BYTES);
    block = (uint32_t)pim_slab_alloc(&others);
    pim_slab_free(&others, at(block));
#endif
    return 0;
}
