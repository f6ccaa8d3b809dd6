/* Making a heap. */
#include "latch.h"
#include "size_class.h"

#define OPENING_GUARD 0u

PIM_HAL_STATE pim_header_t pim_heap;
PIM_HAL_STATE uint32_t pim_launch_marks[PIM_LATCH_GUARDS];

/* A latch that nobody waits for. An abandoned one is as good as free. */
static PIM_HAL_STATE pim_latch_t opening;

void pim_heap_begin_opening(void)
{
    pim_hal_lock(OPENING_GUARD);
    uint32_t mark = pim_launch_mark(OPENING_GUARD);
    uint32_t holder = pim_hal_load(&opening);
    pim_hal_poke(&opening, mark);
    pim_hal_unlock(OPENING_GUARD);
    if (holder == mark) {
        pim_hal_stop_shared_init();
    }
}

void pim_heap_end_opening(void)
{
    pim_latch_release(&opening);
}

/* Until the end there is no heap, in WRAM or in MRAM, so that a fault leaves no half-made one. */
static PIM_HAL_SMALL void format(void)
{
    pim_heap.root = 0;
    pim_heap_write_header();
    pim_design_format();
    uint32_t prefill =
        pim_heap.prefill != PIM_PREFILL_DEFAULT ? pim_heap.prefill : pim_design_prefill_default;
    if (prefill == PIM_PREFILL_ON) {
        pim_design_prefill();
    }
    pim_heap.magic = PIM_HEAP_MAGIC;
    pim_heap_mark_attached();
    pim_design_open();
}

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

    pim_heap_begin_opening();
    pim_heap_close();
    pim_heap.design = pim_design_id;
    pim_heap.base = base;
    pim_heap.size = size;
    pim_heap.metadata_bytes = metadata_bytes;
    pim_heap.prefill = (uint32_t)config->prefill;
    set_size_classes(sizes);
    format();
    pim_heap_end_opening();
    return PIM_OK;
}

void pim_reset(void)
{
    if (pim_has_heap()) {
        pim_heap_close();
        format();
    }
}
