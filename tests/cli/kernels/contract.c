#include "contract.h"

BARRIER_INIT(together, NR_TASKLETS);

/* A failure in contract_heap.c is its line negated. */
int main(void)
{
    int heap_line = test_heap();
    barrier_wait(&together);
    int blocks_line = test_blocks();
    return heap_line != 0 ? -heap_line : blocks_line;
}
