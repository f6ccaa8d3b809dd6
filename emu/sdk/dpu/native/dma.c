/* pim_engine.h's MRAM on the native engine.
 *
 * A kernel's MRAM is in two places: the heap is the engine's bank, and `__mram` variables are host
 * variables in a section of their own. */
#include "device/dma.h"
#include "native/address.h"

#include <pim_engine.h>
#include <string.h>

PIM_SECTION_BOUNDS(pim_mram);

const char pim_sdk_mram_variables = 0; /* see pim_native_attributes.h */

static uintptr_t variable_bytes(void)
{
    return (uintptr_t)pim_mram_end - (uintptr_t)pim_mram_start;
}

static bool is_variable(const void *mram)
{
    return (uintptr_t)mram - (uintptr_t)pim_mram_start < variable_bytes();
}

/* Kernels cast MRAM pointers through uint32_t, which loses the upper half of a host's address. This
 * restores it. */
static void *widen(const void *mram)
{
    uint32_t low = (uint32_t)(uintptr_t)mram;
    if (low != (uintptr_t)mram) {
        return (void *)mram;
    }
    uint32_t in_variables = low - (uint32_t)(uintptr_t)pim_mram_start;
    uint32_t in_bank = low - (uint32_t)(uintptr_t)pim_native_pointer(0);
    return in_variables < variable_bytes() ? pim_mram_start + in_variables
                                           : pim_native_pointer(in_bank);
}

static bool low_halves_differ(const pim_bank_t *bank)
{
    uint32_t gap = (uint32_t)((uintptr_t)pim_mram_start - (uintptr_t)bank->bytes);
    return variable_bytes() == 0 || (gap >= PIM_BANK_BYTES && 0 - gap >= variable_bytes());
}

/* Maps a bank whose addresses differ from the MRAM variables' in their low 32 bits, so that widen
 * can tell the two apart. A bank that is turned down stays mapped, so that the next try lies
 * elsewhere. */
static bool open_distinct_bank(pim_bank_t *bank)
{
    pim_bank_t refused[8];
    size_t count = 0;
    while (pim_bank_open(bank) && !low_halves_differ(bank) &&
           count < sizeof refused / sizeof *refused) {
        refused[count++] = *bank;
    }
    while (count != 0) {
        pim_bank_close(&refused[--count]);
    }
    return bank->bytes != NULL;
}

__attribute__((constructor)) static void place_banks(void)
{
    pim_native_runtime.variables = (uint8_t *)pim_mram_start;
    pim_native_runtime.variable_bytes =
        (uint32_t)(variable_bytes() < PIM_BANK_BYTES ? variable_bytes() : PIM_BANK_BYTES);
    if (pim_native_runtime.open_bank == NULL) {
        pim_native_runtime.open_bank = open_distinct_bank;
        pim_native_runtime.close_bank = pim_bank_close;
    }
}

/* Lets other tasklets run and checks the hardware's rules, as the engine does for its bank. */
static void begin_variable_dma(const void *mram, const void *wram, uint32_t bytes)
{
    pim_emu_yield();
    uint32_t offset = (uint32_t)((uintptr_t)mram - (uintptr_t)pim_mram_start);
    const char *rule = pim_dma_broken_rule(offset, (uintptr_t)wram, bytes);
    if (rule != NULL) {
        PIM_NATIVE_FAULT("DMA of %u bytes at MRAM 0x%x: %s", bytes, offset, rule);
    }
}

/* The bytes from here to the end of the last variable's last word. */
static uintptr_t room_in_variables(const void *mram)
{
    uintptr_t words = ((uintptr_t)pim_mram_end - (uintptr_t)mram - 1) / PIM_DMA_WORD_BYTES + 1;
    return words * PIM_DMA_WORD_BYTES;
}

/* Checks and counts a DMA to or from an `__mram` variable. */
static void admit_variable_dma(bool writing, const void *mram, const void *wram, uint32_t bytes)
{
    begin_variable_dma(mram, wram, bytes);
    if (bytes > room_in_variables(mram)) {
        PIM_NATIVE_FAULT("DMA of %u bytes: it passes the end of the last __mram variable", bytes);
    }
    pim_native_check_blocks(writing ? "DMA write" : "DMA read", pim_native_place(mram), bytes);
    pim_native_count_dma(writing, bytes);
}

void pim_engine_read(const void *from, void *to, uint32_t bytes)
{
    from = widen(from);
    if (is_variable(from)) {
        admit_variable_dma(false, from, to, bytes);
        memcpy(to, from, bytes);
    } else {
        pim_emu_mram_read(from, to, bytes);
    }
}

void pim_engine_write(const void *from, void *to, uint32_t bytes)
{
    to = widen(to);
    if (is_variable(to)) {
        admit_variable_dma(true, to, from, bytes);
        memcpy(to, from, bytes);
    } else {
        pim_emu_mram_write(from, to, bytes);
    }
}

/* A sequential reader also fetches the bytes that follow its data. They may be free, or in use by
 * another tasklet, so no sanitizer checks this. */
__attribute__((no_sanitize("address", "thread"))) void
pim_engine_read_ahead(const void *from, void *to, uint32_t bytes)
{
    const void *start = widen(from);
    uintptr_t room;
    if (is_variable(start)) {
        begin_variable_dma(start, to, bytes);
        room = (uintptr_t)pim_mram_end - (uintptr_t)start;
    } else if (pim_native_offset(start) < PIM_BANK_BYTES) {
        pim_emu_yield();
        room = PIM_BANK_BYTES - pim_native_offset(start);
    } else {
        PIM_NATIVE_FAULT("a sequential reader has left MRAM");
    }
    for (uint32_t index = 0; index < bytes && index < room; index++) {
        ((char *)to)[index] = ((const volatile char *)start)[index];
    }
}

void *pim_engine_mram_heap(void)
{
    return pim_native_pointer(pim_native_heap_start());
}
