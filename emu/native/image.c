/* Saving and loading MRAM. */
#include "blocks.h"

static bool succeeded(pim_emu_t *dpu, const char *verb, const char *path, const char *cause)
{
    pim_native_clear_report(dpu);
    if (cause != NULL) {
        pim_native_report(dpu, "cannot %s the image %s: %s", verb, path, cause);
    }
    return cause == NULL;
}

/* An image covers the whole bank, including the bytes that the block checks have poisoned. */
static const char *with_heap_open(pim_emu_t *dpu, const char *path, bool saving)
{
    if (dpu->blocks != NULL) {
        pim_blocks_lift_poison(dpu->blocks);
    }
    const char *cause = saving ? pim_bank_save(&dpu->bank, path) : pim_bank_load(&dpu->bank, path);
    if (dpu->blocks != NULL) {
        pim_blocks_restore_poison(dpu->blocks);
    }
    return cause;
}

bool pim_emu_save_image(pim_emu_t *dpu, const char *path)
{
    return succeeded(dpu, "save", path, with_heap_open(dpu, path, true));
}

bool pim_emu_load_image(pim_emu_t *dpu, const char *path)
{
    const char *cause = with_heap_open(dpu, path, false);
    if (cause == NULL) {
        pim_emu_reload(dpu, 0);
    }
    return succeeded(dpu, "load", path, cause);
}
