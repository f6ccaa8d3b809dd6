/* Every kind of call that `run --record` must write, or leave out. With several tasklets, each also
 * frees and resizes blocks whose addresses the others are then given. */
#include <barrier.h>
#include <defs.h>
#include <pim_malloc.h>

#define ROUNDS 20

BARRIER_INIT(together, NR_TASKLETS);

static int each_call(void)
{
    __mram_ptr void *first = pim_new(uint64_t[3]);
    __mram_ptr char *second = pim_calloc(3, 50);
    int failures = pim_aligned_alloc(256, 40) == NULL;
    failures += pim_malloc(60u << 20) != NULL;
    failures += pim_realloc(first, 60u << 20) != NULL;
    first = pim_realloc(first, 9000);
    failures += pim_delete(second) != PIM_OK;
    failures += pim_free(second) == PIM_OK;
    failures += pim_realloc(first, 0) != NULL;
    for (int again = 0; again < 2; again++) { /* the second time, both calls could be inline */
        failures += pim_delete(pim_new(uint64_t)) != PIM_OK;
    }
    pim_reset();
    return failures;
}

int main(void)
{
    int failures = 0;
    if (me() == 0) {
        failures = pim_init(NULL) != PIM_OK || each_call() != 0;
    }
    barrier_wait(&together);
    for (int round = 0; NR_TASKLETS > 1 && round < ROUNDS; round++) {
        failures += pim_free(pim_realloc(pim_malloc(10000), 30000)) != PIM_OK;
    }
    return failures;
}
