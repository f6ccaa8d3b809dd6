/* Every tasklet allocates and frees blocks of one size: a batch at a time, or in turns. */
#include "sizes.h"

#include "allocator.h"

__host sizes_t sizes;
__host sizes_result_t results[NR_TASKLETS];

/* The loops are not unrolled, so that they cost the same around every allocator. */

static __noinline void allocate_all(uint32_t *blocks, const uint32_t *end, uint32_t size)
{
    (void)size;
#pragma nounroll
    for (uint32_t *block = blocks; block != end; block++) {
        *block = allocator_take(size);
    }
}

static __noinline uint32_t free_all(const uint32_t *blocks, const uint32_t *end)
{
    uint32_t failed = 0;
#pragma nounroll
    for (const uint32_t *block = blocks; block != end; block++) {
        failed |= allocator_give(*block);
    }
    return failed;
}

static __noinline uint32_t churn(uint32_t *blocks, const uint8_t *turns, uint32_t size)
{
    uint32_t failed = 0;
    (void)size;
#pragma nounroll
    for (const uint8_t *turn = turns; turn != turns + SIZES_TURNS; turn++) {
        uint32_t *block = &blocks[*turn];
        if (*block == 0) {
            *block = allocator_take(size);
        } else {
            failed |= allocator_give(*block);
            *block = 0;
        }
    }
    return failed;
}

int main(void)
{
    sizes_result_t *result = &results[me()];
    uint32_t failed = 0;
    result->start = pim_engine_clock();
    switch (sizes.step) {
    case SIZES_ALLOCATE:
        allocate_all(result->blocks, result->blocks + sizes.blocks, sizes.size);
        break;
    case SIZES_FREE:
        failed = free_all(result->blocks, result->blocks + sizes.blocks);
        break;
    case SIZES_CHURN:
        failed = churn(result->blocks, sizes.turns + me(), sizes.size);
        break;
    case SIZES_INIT:
        return me() == 0 ? (int)allocator_init() : 0;
    default:
        return me() == 0 ? (int)allocator_check() : 0;
    }
    result->end = pim_engine_clock();
    return (int)failed;
}
