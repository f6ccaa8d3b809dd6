/* What build.c and consume.c agree on: where the heap is, and what is in it.
 *
 *     pim-emu run build.c --tasklets 16 --save-mram tree.img
 *     pim-emu inspect tree.img
 *     pim-emu run consume.c --tasklets 3 --load-mram tree.img
 */
#ifndef TREE_H
#define TREE_H

#include <mram.h>
#include <pim_malloc.h>

/* A fixed base, above the __mram variables and the printf log of either program.
 * DPU_MRAM_HEAP_POINTER moves from one program to the next. */
#define HEAP_BASE ((__mram_ptr void *)(4u << 20))

/* A search tree. Links count bytes from the root node, so that they mean the same on the native
 * engine, where pointers are host addresses that change from run to run. */
#define NO_CHILD 1 /* no node lies at an odd offset */

typedef struct {
    __dma_aligned int32_t children[2];
    uint32_t key;
} node_t;

static inline __mram_ptr node_t *node_at(int32_t link)
{
    return (__mram_ptr node_t *)((__mram_ptr char *)pim_root() + link);
}

static inline int32_t link_to(__mram_ptr node_t *node)
{
    return (int32_t)((__mram_ptr char *)node - (__mram_ptr char *)pim_root());
}

#endif
