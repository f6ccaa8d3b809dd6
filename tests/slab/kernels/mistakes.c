/* With -DBUG=1 a store past a node, with 2 a DMA after its free, and else a leak. */
#include <mram.h>
#include <pim_slab.h>

#ifndef BUG
#define BUG 0
#endif

PIM_SLAB_DEFINE(nodes, 16);
__mram_noinit uint8_t range[PIM_SLAB_BYTES(16, 10)];

int main(void)
{
    pim_slab_init(&nodes, range, sizeof range);
    __mram_ptr volatile uint64_t *node = pim_slab_alloc(&nodes);
    if (node == NULL) {
        return 1;
    }
    node[BUG == 1 ? 2 : 1] = 0;
    if (BUG == 2) {
        pim_slab_free(&nodes, (__mram_ptr void *)node);
    }
    __dma_aligned uint64_t word;
    mram_read((__mram_ptr void *)&node[1], &word, sizeof word);
    return (int)word;
}
