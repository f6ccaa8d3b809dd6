/* DMA between the bank and host memory. */
#include "blocks.h"
#include "platform/sanitizers.h"

#include <string.h>

typedef uint64_t word_t __attribute__((aligned(PIM_DMA_WORD_BYTES), may_alias));

void pim_native_count_dma(bool writing, uint32_t bytes)
{
    pim_emu_counters_t *counters = &pim_native_self()->counters;
    if (writing) {
        counters->dma_writes++;
        counters->dma_write_bytes += bytes;
    } else {
        counters->dma_reads++;
        counters->dma_read_bytes += bytes;
    }
}

/* Lets other tasklets run, checks the hardware's rules and counts the transfer. Gives the address
 * of its first word in the bank. */
static word_t *begin_dma(bool writing, uint32_t offset, const void *wram, uint32_t bytes)
{
    pim_native_step();
    pim_tasklet_t *self = pim_native_self();
    const char *rule = pim_dma_broken_rule(offset, (uintptr_t)wram, bytes);
    if (rule != NULL) {
        PIM_NATIVE_FAULT("DMA %s of %u bytes at MRAM 0x%08x, WRAM %p: %s",
                         writing ? "write" : "read", bytes, offset, wram, rule);
    }
    pim_native_count_dma(writing, bytes);
    return (word_t *)(void *)(self->dpu->bank.bytes + offset);
}

/* The same for the allocator, whose slabs may lie in `__mram` variables. */
static word_t *begin_hal_dma(bool writing, uint32_t place, const void *wram, uint32_t bytes)
{
    bool in_variables =
        pim_native_is_variable(place) && bytes <= pim_native_mram_end(place) - place;
    (void)begin_dma(writing, in_variables ? place - PIM_EMU_MRAM_BYTES : place, wram, bytes);
    return (word_t *)(void *)pim_native_memory_at(pim_native_self()->dpu, place);
}

void pim_native_check_blocks(const char *access, uint32_t place, uint32_t bytes)
{
    pim_blocks_t *blocks = pim_native_self()->dpu->blocks;
    if (blocks != NULL) {
        pim_blocks_check(blocks, access, place, bytes);
    }
}

/* ASan must not judge the bank's side of a DMA: the allocator's metadata and the end of a block's
 * last word are poisoned. The functions that call these still have their WRAM side judged. */
__attribute__((no_sanitize("address"))) static uint64_t load_word(const word_t *word, bool atomic)
{
    return atomic ? __atomic_load_n(word, __ATOMIC_ACQUIRE) : *word;
}

__attribute__((no_sanitize("address"))) static void store_word(word_t *word, uint64_t value,
                                                               bool atomic)
{
    if (atomic) {
        __atomic_store_n(word, value, __ATOMIC_RELEASE);
    } else {
        *word = value;
    }
}

static void read_words(const word_t *from, word_t *to, uint32_t bytes, bool atomic)
{
    for (uint32_t index = 0; index < bytes / sizeof *from; index++) {
        to[index] = load_word(&from[index], atomic);
    }
}

static void write_words(const word_t *from, word_t *to, uint32_t bytes, bool atomic)
{
    for (uint32_t index = 0; index < bytes / sizeof *from; index++) {
        store_word(&to[index], from[index], atomic);
    }
}

/* A sanitizer checks a real call of memmove even if this library was built without it. Under ASan
 * the copy goes through a buffer, so that only the WRAM side is checked. */
static void *(*volatile const judged_copy)(void *, const void *, size_t) = memmove;

void pim_emu_mram_read(const void *from_mram, void *to, uint32_t bytes)
{
    uint32_t offset = pim_native_offset(from_mram);
    const word_t *from = begin_dma(false, offset, to, bytes);
    pim_native_check_blocks("DMA read", offset, bytes);
    word_t buffer[PIM_DMA_MAX_BYTES / sizeof(word_t)];
    if (pim_sanitizers.asan_poison != NULL) {
        read_words(from, buffer, bytes, false);
        from = buffer;
    }
    (void)judged_copy(to, from, bytes);
}

void pim_emu_mram_write(const void *from, void *to_mram, uint32_t bytes)
{
    uint32_t offset = pim_native_offset(to_mram);
    word_t *to = begin_dma(true, offset, from, bytes);
    pim_native_check_blocks("DMA write", offset, bytes);
    if (pim_sanitizers.asan_poison != NULL) {
        word_t buffer[PIM_DMA_MAX_BYTES / sizeof(word_t)];
        write_words(judged_copy(buffer, from, bytes), to, bytes, false);
    } else {
        (void)judged_copy(to, from, bytes);
    }
}

/* The allocator reads words that others may be writing, so its DMA is atomic word by word. */
void pim_native_hal_read(uint32_t from, void *to, uint32_t bytes)
{
    read_words(begin_hal_dma(false, from, to, bytes), to, bytes, true);
}

/* Two unordered writes of one word lose an update, but TSan does not report atomic writes. So that
 * it sees them, each is repeated as a plain write to the same offset in a second bank. */
void pim_native_hal_write(const void *from, uint32_t to, uint32_t bytes)
{
    word_t *words = begin_hal_dma(true, to, from, bytes);
    uint8_t *marks = pim_native_self()->dpu->write_marks.bytes;
    if (marks != NULL && to < PIM_EMU_MRAM_BYTES) {
        write_words(from, (word_t *)(void *)(marks + to), bytes, false);
    }
    write_words(from, words, bytes, true);
}
