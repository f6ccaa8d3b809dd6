/* Multiplies this DPU's rows of a sparse matrix by a vector. The host has laid out all of them. */
#include "spmv.h"

#include <defs.h>
#include <mram.h>

__host POINTER_TO(const job_t) job;

int main(void)
{
    job_t own = *job;
    uint32_t first = own.rows != 0 ? own.starts[0] : 0;
    for (uint32_t row = me(); row < own.rows; row += NR_TASKLETS) {
        uint32_t end = own.starts[row + 1] - first;
        int64_t sum = 0;
        for (uint32_t index = own.starts[row] - first; index < end; index++) {
            entry_t entry = own.entries[index];
            sum += entry.value * own.vector[entry.column];
        }
        own.product[row] = sum;
    }
    return 0;
}
