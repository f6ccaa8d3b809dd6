/* The one DMA engine. A transfer delays its caller by its latency, and later transfers by its
 * occupancy; docs/timing.md gives the sources of both. */
#include "device/dma.h"
#include "machine.h"

#include <string.h>

#define READ_LATENCY 77u
#define WRITE_LATENCY 61u
#define BYTES_A_CYCLE 2u
#define MAX_WORDS (PIM_DMA_MAX_BYTES / PIM_DMA_WORD_BYTES)
#define ROW_BYTES 1024u
#define MILLI 1000u
#define MILLICYCLES_A_ROW 38100u
#define MILLICYCLES_A_BYTE 545u

static uint32_t latency(uint32_t bytes, bool write)
{
    return (write ? WRITE_LATENCY : READ_LATENCY) + bytes / BYTES_A_CYCLE;
}

/* Books the engine, and gives the cycle in which the transfer starts. */
static uint64_t occupy(pim_dpu_t *dpu, uint32_t rows, uint32_t bytes)
{
    uint64_t now = dpu->counters.cycles * MILLI;
    uint64_t start = dpu->dma_free > now ? dpu->dma_free : now;
    dpu->dma_free =
        start + (uint64_t)rows * MILLICYCLES_A_ROW + (uint64_t)bytes * MILLICYCLES_A_BYTE;
    dpu->counters.dmas++;
    dpu->counters.dma_bytes += bytes;
    return start / MILLI;
}

void pim_timed_await_dma(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t mram, uint32_t bytes,
                         bool write)
{
    uint32_t more_rows = (mram % ROW_BYTES + bytes - 1) / ROW_BYTES;
    tasklet->ready = occupy(dpu, 1 + more_rows, bytes) + latency(bytes, write) +
                     more_rows * MILLICYCLES_A_ROW / MILLI;
    tasklet->activity = PIM_IN_DMA;
}

#define DMA_TEXT "DMA %s of %u bytes at MRAM 0x%x, WRAM 0x%x: %s"
#define DMA_FACTS write ? "write" : "read", bytes, mram, wram - PIM_ABI_WRAM_BASE

void pim_timed_dma(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t mram, uint32_t wram, uint32_t bytes,
                   bool write)
{
    /* The instruction has 8 bits for the count of words less one, and no low bits of addresses. */
    uint32_t moved =
        (bytes / PIM_DMA_WORD_BYTES - 1) % MAX_WORDS * PIM_DMA_WORD_BYTES + PIM_DMA_WORD_BYTES;
    if (moved != bytes &&
        !pim_timed_lapse(dpu, tasklet, "it was rounded down and wrapped into that range", DMA_TEXT,
                         DMA_FACTS, pim_dma_broken_rule(mram, wram, bytes))) {
        return;
    }
    bytes = moved;
    if ((mram | wram) % PIM_DMA_WORD_BYTES != 0) {
        if (!pim_timed_lapse(dpu, tasklet, "its low 3 bits were dropped", DMA_TEXT, DMA_FACTS,
                             pim_dma_broken_rule(mram % PIM_DMA_WORD_BYTES, wram, bytes))) {
            return;
        }
        mram -= mram % PIM_DMA_WORD_BYTES;
        wram -= wram % PIM_DMA_WORD_BYTES;
    }
    const char *rule = pim_dma_broken_rule(mram, wram, bytes);
    uint8_t *buffer = wram_at(dpu, wram, bytes);
    if (rule != NULL || buffer == NULL) {
        pim_timed_fault(dpu, tasklet, DMA_TEXT, DMA_FACTS,
                        rule != NULL ? rule : "the buffer must lie inside WRAM");
        return;
    }
    if (dpu->hooks != NULL) {
        dpu->hooks->dma(dpu, tasklet, mram, wram, bytes, write);
    }
    memcpy(write ? dpu->bank.bytes + mram : buffer, write ? buffer : dpu->bank.bytes + mram, bytes);
    pim_timed_await_dma(dpu, tasklet, mram, bytes, write);
}

void pim_timed_await_word(pim_dpu_t *dpu, tasklet_t *tasklet, bool read, bool write)
{
    tasklet->ready = occupy(dpu, 1, PIM_DMA_WORD_BYTES) + latency(PIM_DMA_WORD_BYTES, !read);
    if (read && write) {
        (void)occupy(dpu, 1, PIM_DMA_WORD_BYTES);
        tasklet->ready += latency(PIM_DMA_WORD_BYTES, true);
    }
    tasklet->activity = PIM_IN_DMA;
}
