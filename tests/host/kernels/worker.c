/* Adds 1000 / input to its total, once the host has opened the gate. */
#include <mram.h>
#include <stdio.h>

__host volatile uint32_t gate = 1;
__host volatile uint32_t started;
__host uint32_t input = 1;
__host uint32_t total;
__host uint32_t pointers[2]; /* to `total` and `block` */
volatile uint32_t hidden = 5;
__mram_noinit uint64_t block[4];

int main(void)
{
    started = hidden;
    while (gate == 0) {
    }
    pointers[0] = (uintptr_t)&total;
    pointers[1] = (uintptr_t)block;
    printf("input %u\n", input);
    total += 1000 / input;
    return 0;
}
