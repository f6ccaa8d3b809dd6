#include "address.h"

#include "platform/random.h"
#include "platform/sanitizers.h"

#include <string.h>

pim_runtime_hooks_t pim_native_runtime;

bool pim_native_open_mram(pim_emu_t *dpu)
{
    bool (*open_bank)(pim_bank_t *) = pim_native_runtime.open_bank;
    if (!(open_bank != NULL ? open_bank : pim_bank_open)(&dpu->bank)) {
        return false;
    }
    dpu->origin = (uintptr_t)dpu->bank.bytes;
    return pim_sanitizers.tsan_acquire == NULL || pim_bank_open(&dpu->write_marks);
}

void pim_native_close_mram(pim_emu_t *dpu)
{
    void (*close_bank)(pim_bank_t *) = pim_native_runtime.close_bank;
    (close_bank != NULL ? close_bank : pim_bank_close)(&dpu->bank);
    pim_bank_close(&dpu->write_marks);
}

uint8_t *pim_emu_mram(pim_emu_t *dpu)
{
    return dpu->bank.bytes;
}

uint32_t pim_native_offset(const void *pointer)
{
    uintptr_t offset = (uintptr_t)pointer - pim_native_self()->dpu->origin;
    /* The address keeps its low bits, so that an aligned DMA is not also reported as misaligned. */
    return (uintptr_t)(uint32_t)offset == offset ? (uint32_t)offset
                                                 : (uint32_t)offset | UINT32_C(1) << 31;
}

void *pim_native_pointer(uint32_t offset)
{
    return (void *)(pim_native_self()->dpu->origin + offset);
}

uint32_t pim_native_place(const void *pointer)
{
    uintptr_t in_variables = (uintptr_t)pointer - (uintptr_t)pim_native_runtime.variables;
    if (in_variables < pim_native_runtime.variable_bytes) {
        return PIM_EMU_MRAM_BYTES + (uint32_t)in_variables;
    }
    uint32_t offset = pim_native_offset(pointer);
    return offset < PIM_EMU_MRAM_BYTES ? offset : offset | PIM_NATIVE_PLACES;
}

uint8_t *pim_native_memory_at(const pim_emu_t *dpu, uint32_t place)
{
    return pim_native_is_variable(place)
               ? pim_native_runtime.variables + (place - PIM_EMU_MRAM_BYTES)
               : (uint8_t *)(dpu->origin + place);
}

uint32_t pim_native_mram_end(uint32_t place)
{
    return PIM_EMU_MRAM_BYTES +
           (pim_native_is_variable(place) ? pim_native_runtime.variable_bytes : 0);
}

void pim_emu_fill_junk(pim_emu_t *dpu, uint32_t offset, uint32_t bytes, uint64_t seed)
{
    uint32_t room = offset < PIM_EMU_MRAM_BYTES ? PIM_EMU_MRAM_BYTES - offset : 0;
    uint32_t left = bytes < room ? bytes : room;
    pim_random_t random = pim_random_seeded(seed);
    for (; left >= sizeof(uint64_t); left -= 8, offset += 8) {
        uint64_t junk = pim_random_next(&random);
        memcpy(dpu->bank.bytes + offset, &junk, sizeof junk);
    }
    for (; left > 0; left--) {
        dpu->bank.bytes[offset++] = (uint8_t)pim_random_next(&random);
    }
}
