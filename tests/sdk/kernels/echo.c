/* The other end of host_test.c. */
#include <defs.h>
#include <mram.h>
#include <stdio.h>

__host uint32_t input[2]; /* a number, and passes of a loop */
__host uint32_t launches = 100;
__host uint32_t stack_words[NR_TASKLETS];
__mram uint64_t initialised = 7;
__mram_noinit uint64_t kept[2];

int main(void)
{
    stack_words[me()] = (uint32_t)check_stack() / 4;
    if (me() != 0) {
        return 1; /* the host never sees this */
    }
    for (volatile uint32_t pass = 0; pass < input[1]; pass++) {
    }
    printf("launch %u\n", ++launches);
    __dma_aligned uint64_t word;
    mram_read((__mram_ptr char *)DPU_MRAM_HEAP_POINTER + input[0] % 8, &word, sizeof word);
    kept[0] = word + initialised++ + 1000 / input[0];
    return 0;
}
