/* Each tasklet stores to its own byte of an MRAM block, STRIDE bytes from the next one's, and the
 * block is never freed. With a stride below 8, hardware would lose some of the stores. */
#include <barrier.h>
#include <defs.h>
#include <pim_malloc.h>

#ifndef STRIDE
#define STRIDE 8
#endif

BARRIER_INIT(ready, NR_TASKLETS);
static __mram_ptr uint8_t *flags;

int main(void)
{
    if (me() == 0 && pim_init(NULL) == PIM_OK) {
        flags = pim_malloc(NR_TASKLETS * STRIDE);
    }
    barrier_wait(&ready);
    if (flags == NULL) {
        return 7;
    }
    flags[me() * STRIDE] = 1;
    return 0;
}
