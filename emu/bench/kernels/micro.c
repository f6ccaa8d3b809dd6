/* The paper's microbenchmark: every tasklet makes MICRO_CALLS requests of one size. */
#include "micro.h"

#include "bump.h"

#include <defs.h>

#ifdef BUMP
#define ALLOCATE bump_malloc
#else
#define ALLOCATE pim_malloc
#endif

__host micro_t micro;
__host micro_result_t results[NR_TASKLETS];

static int initialise(void)
{
#ifdef BUMP
    bump_init();
    return 0;
#else
    return (int)pim_init(&(pim_config_t){.size = micro.heap_bytes});
#endif
}

int main(void)
{
    micro_result_t *result = &results[me()];
    uint32_t *end = result->values + MICRO_CALLS;
    uint32_t size = micro.size;
    uint32_t failed = 0;
    if (me() >= micro.active) {
        return 0;
    }
    result->start = pim_engine_clock();
    switch (micro.step) {
    case MICRO_MALLOC:
        for (uint32_t *value = result->values; value != end; value++) {
            *value = (uint32_t)ALLOCATE(size);
        }
        break;
    case MICRO_FREE:
        for (uint32_t *value = result->values; value != end; value++) {
            failed |= pim_free((__mram_ptr void *)*value);
        }
        break;
    case MICRO_TIME_EACH_MALLOC:
        for (uint32_t *value = result->values; value != end; value++) {
            uint32_t before = pim_engine_clock();
            __mram_ptr void *block = ALLOCATE(size);
            *value = pim_engine_clock() - before;
            failed |= block == NULL;
        }
        break;
    case MICRO_PAIRS:
        for (uint32_t call = 0; call < MICRO_CALLS; call++) {
            __mram_ptr void *block = pim_malloc(size);
            failed |= block == NULL || pim_free(block) != PIM_OK;
        }
        break;
    case MICRO_INIT:
        return me() == 0 ? initialise() : 0;
    default:
        return me() == 0 ? (int)pim_check() : 0;
    }
    result->end = pim_engine_clock();
    return (int)failed;
}
