/* Each tasklet keeps a few blocks of three sizes, and frees one of its neighbour's. Prints the most
 * memory that the heap held. -DCLASSES=A,B gives the heap those size classes. */
#include <barrier.h>
#include <defs.h>
#include <pim_malloc.h>
#include <stdio.h>

#ifndef CLASSES
#define CLASSES 0
#endif

BARRIER_INIT(together, NR_TASKLETS);

int main(void)
{
    static const uint16_t classes[] = {CLASSES, 0};
    static __mram_ptr void *last[NR_TASKLETS];
    if (me() == 0) {
        (void)pim_init(&(pim_config_t){.size_classes = classes[0] != 0 ? classes : NULL});
    }
    barrier_wait(&together);
    for (int round = 0; round < 3; round++) {
        (void)pim_malloc(37);
        (void)pim_malloc(70);
        last[me()] = pim_malloc(330);
    }
    barrier_wait(&together);
    pim_status_t status = pim_free(last[me() != 0 ? me() - 1 : NR_TASKLETS - 1]);
    barrier_wait(&together);
    if (me() == 0) {
        pim_stats_t stats;
        pim_stats(&stats);
        printf("%u\n", stats.peak_footprint_bytes);
    }
    return status != PIM_OK;
}
