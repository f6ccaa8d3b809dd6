/* Every tasklet allocates a batch of blocks of one size, and in the next launch frees them. */
#include "sizes.h"

#include "bump.h"

#include <defs.h>

__host sizes_t sizes;
__host sizes_result_t results[NR_TASKLETS];

#ifdef BUMP
#define ALLOCATE bump_malloc
#else
#define ALLOCATE pim_malloc
#endif

static int initialise(void)
{
#ifdef BUMP
    bump_init();
    return 0;
#else
    return (int)pim_init(NULL);
#endif
}

int main(void)
{
    sizes_result_t *result = &results[me()];
    uint32_t *end = result->blocks + sizes.blocks;
    uint32_t size = sizes.size;
    uint32_t failed = 0;
    result->start = pim_engine_clock();
    switch (sizes.step) {
    case SIZES_ALLOCATE:
        for (uint32_t *block = result->blocks; block != end; block++) {
            *block = (uint32_t)ALLOCATE(size);
        }
        break;
    case SIZES_FREE:
        for (uint32_t *block = result->blocks; block != end; block++) {
            failed |= pim_free((__mram_ptr void *)*block);
        }
        break;
    case SIZES_INIT:
        return me() == 0 ? initialise() : 0;
    default:
        return me() == 0 ? (int)pim_check() : 0;
    }
    result->end = pim_engine_clock();
    return (int)failed;
}
