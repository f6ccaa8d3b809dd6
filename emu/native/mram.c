#include "mram.h"

#include "blocks.h"
#include "platform/random.h"
#include "sanitizers.h"

#include <string.h>

typedef uint64_t word_t __attribute__((aligned(PIM_DMA_WORD_BYTES), may_alias));

bool pim_native_open_mram(pim_emu_t *dpu)
{
    if (!pim_bank_open(&dpu->bank)) {
        return false;
    }
    dpu->origin = (uintptr_t)dpu->bank.bytes;
    return __tsan_acquire == NULL || pim_bank_open(&dpu->write_marks);
}

void pim_native_close_mram(pim_emu_t *dpu)
{
    pim_bank_close(&dpu->bank);
    pim_bank_close(&dpu->write_marks);
}

uint8_t *pim_emu_mram(pim_emu_t *dpu)
{
    return dpu->bank.bytes;
}

uint32_t pim_native_offset(const void *pointer)
{
    uintptr_t offset = (uintptr_t)pointer - pim_native_self()->dpu->origin;
    /* Keeps the low bits, so that a DMA is not blamed for an alignment that it had. */
    return (uintptr_t)(uint32_t)offset == offset ? (uint32_t)offset
                                                 : (uint32_t)offset | UINT32_C(1) << 31;
}

void *pim_native_pointer(uint32_t offset)
{
    return (void *)(pim_native_self()->dpu->origin + offset);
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

/* ---- DMA ---- */

/* The scheduling point, the rules and the counters. Gives the first word in the bank. */
static word_t *begin_dma(bool writing, uint32_t offset, const void *wram, uint32_t bytes)
{
    pim_native_step();
    pim_tasklet_t *self = pim_native_self();
    const char *rule = pim_dma_broken_rule(offset, (uintptr_t)wram, bytes);
    if (rule != NULL) {
        PIM_NATIVE_FAULT("DMA %s of %u bytes at MRAM 0x%08x, WRAM %p: %s",
                         writing ? "write" : "read", bytes, offset, wram, rule);
    }
    if (writing) {
        self->counters.dma_writes++;
        self->counters.dma_write_bytes += bytes;
    } else {
        self->counters.dma_reads++;
        self->counters.dma_read_bytes += bytes;
    }
    return (word_t *)(void *)(self->dpu->bank.bytes + offset);
}

static void check_block(const char *access, uint32_t offset, uint32_t bytes)
{
    pim_blocks_t *blocks = pim_native_self()->dpu->blocks;
    if (blocks != NULL) {
        pim_blocks_check(blocks, access, offset, bytes);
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

void pim_emu_mram_read(const void *from_mram, void *to, uint32_t bytes)
{
    uint32_t offset = pim_native_offset(from_mram);
    const word_t *from = begin_dma(false, offset, to, bytes);
    check_block("DMA read", offset, bytes);
    read_words(from, to, bytes, false);
}

void pim_emu_mram_write(const void *from, void *to_mram, uint32_t bytes)
{
    uint32_t offset = pim_native_offset(to_mram);
    word_t *to = begin_dma(true, offset, from, bytes);
    check_block("DMA write", offset, bytes);
    write_words(from, to, bytes, false);
}

/* The allocator reads words that others may be writing, so its DMA is atomic word by word. */
void pim_native_hal_read(uint32_t from, void *to, uint32_t bytes)
{
    read_words(begin_dma(false, from, to, bytes), to, bytes, true);
}

/* Two unordered writes of a word are a lost update even so. TSan ignores atomics that collide, so
 * each write also makes a plain one to the same place in a second bank. */
void pim_native_hal_write(const void *from, uint32_t to, uint32_t bytes)
{
    word_t *words = begin_dma(true, to, from, bytes);
    uint8_t *marks = pim_native_self()->dpu->write_marks.bytes;
    if (marks != NULL) {
        write_words(from, (word_t *)(void *)(marks + to), bytes, false);
    }
    write_words(from, words, bytes, true);
}
