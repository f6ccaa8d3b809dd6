#include "lone.h"

int workload_step(uint32_t step)
{
    (void)step;
    for (uint32_t call = 0; call < LONE_CALLS; call++) {
        if (workload_malloc(LONE_BYTES) == 0) {
            return 1;
        }
    }
    return 0;
}
