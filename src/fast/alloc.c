/* pim_malloc: from the caller's run, else from its arena, else from wherever there is room. */
#include "run.h"

static inline uint32_t miss(size_t size, uint32_t kind)
{
    request_t request = {(uint32_t)size, pim_hal_tasklet()};
    uint32_t block = pim_fast_refill(own_arena(), kind, &request);
    return block != 0 ? block : pim_fast_search(&request);
}

/* False if the run is empty, or another tasklet is cutting it; run.h explains. */
static inline bool take_from_run(kind_t *kind, uint32_t *block)
{
    bin_t *bin = pim_hal_keep(&kind->bins[pim_hal_tasklet()]);
    uint32_t grain = bin->next;
    pim_hal_store(&bin->next, (uint16_t)(grain + kind->shape.slot_grains));
    if (PIM_HAL_RARELY(grain >= pim_hal_load(&bin->end))) {
        pim_hal_store(&bin->next, (uint16_t)grain);
        return false;
    }
    *block = run_address(bin, grain);
    return true;
}

__mram_ptr void *pim_malloc(size_t size)
{
    uint32_t kind;
    uint32_t block;
    if (!PIM_HAL_RARELY(size - 1 >= pim_hal_peek(&fast()->table_limit))) {
        kind = kind_up_to_a_page((uint32_t)size);
    } else if (size - 1 >= pim_hal_peek(&fast()->usable_bytes)) {
        return NULL;
    } else if (size > MAX_SLOT_BYTES) {
        return pim_hal_pointer(miss(size, KIND_LARGE));
    } else {
        kind = KIND_PAGE_AND_A_HALF;
    }
    return pim_hal_pointer(take_from_run(kind_data(kind), &block) ? block : miss(size, kind));
}
