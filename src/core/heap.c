/* The heap's variables, pim_init and pim_reset. */
#include "size_class.h"

PIM_HAL_STATE pim_header_t pim_heap;

/* The emulator clears these two, by their names, if a fault left a tasklet inside the heap. */
PIM_HAL_STATE pim_served_t pim_served;
PIM_HAL_STATE pim_tasklet_arenas_t pim_arenas_of[24 + 1];

/* The stores are volatile, or the compiler would turn the loop into a call of memset. */
PIM_HAL_SMALL void pim_heap_clear(void *variable, size_t bytes)
{
    volatile uint8_t *byte = variable;
    const uint8_t *end = (uint8_t *)variable + bytes;
    do {
        *byte++ = 0;
    } while (byte != end);
}

uint32_t pim_rest_of_mram(__mram_ptr const void *base)
{
    uint32_t start = pim_heap_base_offset(base);
    return start < PIM_HAL_BANK_BYTES ? PIM_HAL_BANK_BYTES - start : 1; /* 0 would mean 32 MiB */
}

#ifdef __DPU__
#undef pim_init /* there it is also a macro, which chooses between these two functions */
#endif
PIM_HAL_SMALL pim_status_t pim_init(const pim_config_t *config)
{
    const pim_config_t given = config != NULL ? *config : (pim_config_t){0};
    const uint16_t *classes =
        given.size_classes != NULL ? given.size_classes : pim_design_size_classes;
    if (!pim_size_classes_valid(classes)) {
        return PIM_ERR_SIZE_CLASSES;
    }
    if ((uint32_t)given.prefill > PIM_PREFILL_OFF) {
        return PIM_ERR_CONFIG;
    }
    pim_status_t status = pim_init_unfilled(
        given.base, given.size != 0 ? given.size : PIM_DEFAULT_HEAP_BYTES, classes, given.prefill);
    if (status == PIM_OK && given.prefill == PIM_PREFILL_ON) {
        pim_design_prefill();
    }
    return status;
}

void pim_reset(void)
{
    if (pim_has_heap()) {
        pim_hal_store(&pim_served.bytes, 0);
        pim_heap.magic = 0;
        pim_heap.root = 0;
        pim_design_format();
        if (pim_heap.prefill == PIM_PREFILL_ON) {
            pim_design_prefill();
        }
    }
}
