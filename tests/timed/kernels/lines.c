/* Mistakes whose lines the tests know. */
#include <alloc.h>
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <stdint.h>
#include <stdio.h>

static __dma_aligned uint64_t word;
static volatile int zero;
BARRIER_INIT(barrier, NR_TASKLETS);

int main(void)
{
#if defined(BAD_DMA)
    mram_read((__mram_ptr void *)(zero + (64 << 20)), &word, sizeof word);
#elif defined(DIVISION)
    zero = 7 / (zero * 2) + 1;
#else
    (void)mem_alloc(8);
    barrier_wait(&barrier);
    if (me() == 0) {
        (void)mem_reset();
        printf("%s %5d %.1f %lu%%\n", "text", zero - 4, zero + 2.5, (1ul << 40) + word);
    }
#endif
    return 0;
}
