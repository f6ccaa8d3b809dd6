/* Mistakes for the sanitizers to find, chosen with -D. */
#include <barrier.h>
#include <defs.h>
#include <pim_malloc.h>

BARRIER_INIT(together, NR_TASKLETS);
static __mram_ptr volatile char *block;

int main(void)
{
    if (me() == 0) {
        pim_init(NULL);
        block = (__mram_ptr char *)pim_new(char[20]);
    }
    barrier_wait(&together);
#if defined(PAST_THE_END)
    block[20] = 1;
#elif defined(RACE)
    block[0] = 1;
#elif defined(AFTER_FREE)
    pim_free((__mram_ptr void *)block);
    return block[3];
#elif defined(FREED_TWICE)
    pim_delete((__mram_ptr char *)block);
#endif
    return 0;
}
