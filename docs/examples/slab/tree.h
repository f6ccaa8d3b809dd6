/* A search tree on a slab. build.c makes it, and prune.c, another program, takes it over:
 *
 *     pim-emu run build.c --tasklets 16 --save-mram tree.img
 *     pim-emu run prune.c --tasklets 3 --load-mram tree.img
 */
#ifndef TREE_H
#define TREE_H

#include <mram.h>
#include <pim_slab.h>

#define KEYS 1000u

/* A fixed place, above the __mram variables and the printf log of either program.
 * DPU_MRAM_HEAP_POINTER moves from one program to the next. */
#define SLAB_BASE ((__mram_ptr void *)(4u << 20))

/* Links count bytes from the root, which is no one's child. Unlike pointers they mean the same on
 * the native engine, where the bank lies at another host address in each run. */
#define NO_CHILD 0

typedef struct {
    __dma_aligned int32_t children[2];
    uint32_t key;
} node_t;

PIM_SLAB_DEFINE(nodes, sizeof(node_t));

static inline __mram_ptr node_t *node_at(int32_t link)
{
    return (__mram_ptr node_t *)((__mram_ptr char *)pim_slab_root(&nodes) + link);
}

static inline int32_t link_to(__mram_ptr node_t *node)
{
    return (int32_t)((__mram_ptr char *)node - (__mram_ptr char *)pim_slab_root(&nodes));
}

#endif
