/* Gives a DMA a size that hardware rounds. */
#include <mram.h>

__host volatile uint32_t bytes = 12;
__dma_aligned char buffer[16];

int main(void)
{
    mram_write(buffer, DPU_MRAM_HEAP_POINTER, bytes);
    return 0;
}
