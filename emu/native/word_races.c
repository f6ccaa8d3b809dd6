/* Shows TSan that a DPU stores fewer than 8 bytes to MRAM by rewriting their whole word, so that
 * tasklets which store to different bytes of one word lose data.
 *
 * Compile this with -fsanitize=thread, and link with PIM_TSAN_WATCH_LINK_FLAGS.
 * Each narrow store then also writes a whole word elsewhere that stands for its own. Widening the
 * store itself would make it race with loads of the other bytes, which are safe. */
#include "address.h"
#include "platform/include/pim_platform.h"
#include "platform/sanitizers.h"

/* The section of a kernel's `__mram` variables. */
PIM_SECTION_BOUNDS(pim_mram);

static volatile uint64_t variable_marks[PIM_BANK_BYTES / PIM_DMA_WORD_BYTES];

/* Gives the word that stands for this address's own, or NULL if the address is not in MRAM. */
__attribute__((no_sanitize("thread"))) static volatile uint64_t *mark_of(uintptr_t address)
{
    uintptr_t offset = address - (uintptr_t)pim_mram_start;
    if (address < (uintptr_t)pim_mram_end && offset < PIM_BANK_BYTES) {
        return &variable_marks[offset / PIM_DMA_WORD_BYTES];
    }
    const pim_emu_t *dpu = pim_native_current != NULL ? pim_native_current->dpu : NULL;
    if (dpu == NULL || (offset = address - dpu->origin) >= PIM_BANK_BYTES) {
        return NULL;
    }
    return (uint64_t *)(void *)dpu->write_marks.bytes + offset / PIM_DMA_WORD_BYTES;
}

/* This function's name is the top frame of TSan's report, and so explains the race to the user. */
__attribute__((noinline)) static void narrow_store_rewrites_whole_mram_word(volatile uint64_t *mark)
{
    *mark = 0;
}

static inline void mark_store(void *address)
{
    volatile uint64_t *mark = mark_of((uintptr_t)address);
    if (mark != NULL) {
        narrow_store_rewrites_whole_mram_word(mark);
    }
}

PIM_TSAN_WATCH_NARROW_STORES(mark_store)
