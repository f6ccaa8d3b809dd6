#include "pool.h"

bool pim_fast_pool_claim(uint32_t page, uint32_t count)
{
    uint32_t found = 0;
    pim_hal_lock(POOL_LOCK);
    while (found < count && page + found < BANK_PAGES && pool_has(page + found)) {
        found++;
    }
    if (found == count) {
        pool_flip(page, count);
        fast()->pool.used_pages += count;
    }
    pim_hal_unlock(POOL_LOCK);
    return found == count;
}

void pim_fast_pool_give(uint32_t page, uint32_t count)
{
    pool_give(page, count);
}
