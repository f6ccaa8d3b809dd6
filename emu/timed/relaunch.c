/* A DPU that has faulted must be reset, which renews WRAM. The emulator also lets it launch again
 * as it is, and the allocator might then wait for a tasklet that the fault stopped inside it. The
 * allocator spends no instruction on that case; the engine takes its heap out of service. */
#include "machine.h"

/* Gives whether the variable exists and was not all zeros. */
static bool clear_variable(pim_dpu_t *dpu, const char *name)
{
    const pim_symbol_t *symbol = pim_program_symbol(dpu->program, name);
    uint8_t *bytes = symbol != NULL ? pim_dpu_memory(dpu, symbol->address, symbol->bytes) : NULL;
    bool was_set = false;
    for (uint32_t index = 0; bytes != NULL && index < symbol->bytes; index++) {
        was_set |= bytes[index] != 0;
        bytes[index] = 0;
    }
    return was_set;
}

/* The variables are those of src/core. With pim_served cleared, calls give PIM_ERR_INTERRUPTED. */
void pim_timed_interrupt_heap(pim_dpu_t *dpu)
{
    bool in_arena = clear_variable(dpu, "pim_doors");
    bool in_tree = clear_variable(dpu, "pim_tree_in_use");
    if (in_arena || in_tree) {
        (void)clear_variable(dpu, "pim_served");
    }
}
