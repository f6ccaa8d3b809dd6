/* The mem* functions in MRAM, as percentages of a plain loop of the same DMAs. For one tasklet. */
#include <mram.h>
#include <perfcounter.h>
#include <stdio.h>
#include <string.h>

#define BYTES 2048u

static __mram_noinit char bank[2 * BYTES];
static __dma_aligned char buffer[BYTES];
static volatile uint32_t bytes = BYTES; /* a constant size would make one DMA of a copy */

static uint32_t lap(void)
{
    return (uint32_t)perfcounter_config(COUNT_CYCLES, true);
}

static __noinline uint32_t loop(uint32_t size, bool read, bool write)
{
    lap();
    if (read && write) {
        for (uint32_t at = 0; at != size; at += 8) {
            mram_read(bank + at, buffer, 8);
            mram_write(buffer, bank + BYTES + at, 8);
        }
    } else if (read) {
        for (uint32_t at = 0; at != size; at += 8) {
            mram_read(bank + at, buffer + at, 8);
        }
    } else {
        for (uint32_t at = 0; at != size; at += 8) {
            mram_write(buffer + at, bank + at, 8);
        }
    }
    return lap();
}

#define COMPARE(call, read, write)                                                                 \
    do {                                                                                           \
        lap();                                                                                     \
        call;                                                                                      \
        uint32_t cycles = lap();                                                                   \
        printf("%u\n", cycles * 100 / (loop(bytes, read, write) + 1));                             \
    } while (0)

int main(void)
{
    COMPARE(memset(bank, 1, bytes), false, true);
    COMPARE(memset(bank + 3, 1, bytes), false, true);
    COMPARE(memcpy(bank, buffer, bytes), false, true);
    COMPARE(memcpy(buffer, bank, bytes), true, false);
    COMPARE(memcpy(bank + BYTES, bank, bytes), true, true);
    COMPARE(memmove(bank + 13, bank + 5, bytes), true, true);
    return 0;
}
