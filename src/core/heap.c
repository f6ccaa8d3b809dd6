/* Making a heap. */
#include "size_class.h"

PIM_HAL_STATE pim_header_t pim_heap;

static void set_size_classes(const uint16_t *sizes)
{
    for (uint32_t index = 0; index < PIM_HEADER_CLASSES; index++) {
        pim_heap.size_classes[index] = *sizes;
        sizes += *sizes != 0;
    }
}

PIM_HAL_SMALL pim_status_t pim_init(const pim_config_t *config)
{
    static const pim_config_t defaults;
    if (config == NULL) {
        config = &defaults;
    }
    if (!pim_heap_serves_program()) {
        return PIM_ERR_TASKLETS;
    }

    uint32_t start = pim_heap_configured_base(config);
    uint32_t size = config->size != 0 ? config->size : PIM_DEFAULT_HEAP_BYTES;
    if (start > PIM_HAL_BANK_BYTES || size > PIM_HAL_BANK_BYTES - start) {
        return PIM_ERR_HEAP_RANGE;
    }
    const uint16_t *sizes =
        config->size_classes != NULL ? config->size_classes : pim_design_size_classes;
    if (!pim_size_classes_valid(sizes)) {
        return PIM_ERR_SIZE_CLASSES;
    }
    if ((uint32_t)config->prefill > PIM_PREFILL_OFF) {
        return PIM_ERR_CONFIG;
    }
    uint32_t base = pim_round_up(start, PIM_GRAIN_BYTES);
    size = size > base - start ? size - (base - start) : 0;
    uint32_t metadata_bytes = pim_design_metadata_bytes(base, size);
    if (metadata_bytes == 0) {
        return PIM_ERR_HEAP_TOO_SMALL;
    }

    pim_heap.magic = PIM_HEAP_MAGIC;
    pim_heap.version = PIM_HEAP_VERSION;
    pim_heap.design = pim_design_id;
    pim_heap.state = PIM_HEAP_ATTACHED;
    pim_heap.base = base;
    pim_heap.size = size;
    pim_heap.metadata_bytes = metadata_bytes;
    pim_heap.prefill = (uint32_t)config->prefill;
    pim_heap.root = 0;
    pim_heap.checksum = 0;
    set_size_classes(sizes);
    pim_heap_write_header();
    pim_design_format();
    return PIM_OK;
}

void pim_reset(void)
{
    if (pim_has_heap()) {
        pim_heap.root = 0;
        pim_design_format();
    }
}
