#include "arithmetic.h"

#include <defs.h>
#include <mram.h>

__mram_noinit number_t operands[CASES][2];
__mram_noinit results_t results[CASES];

int main(void)
{
    for (uint32_t index = me(); index < CASES; index += NR_TASKLETS) {
        __dma_aligned number_t pair[2];
        __dma_aligned results_t result;
        mram_read(operands[index], pair, sizeof pair);
        calculate(pair[0], pair[1], &result);
        mram_write(&result, &results[index], sizeof result);
    }
    return 0;
}
