/* memcpy, memmove and memset between any two addresses, against plain loops. For one tasklet. */
#include <assert.h>
#include <mram.h>
#include <stdio.h>
#include <string.h>

#define BYTES 48u

static __mram_noinit uint8_t bank[BYTES];
static __dma_aligned uint8_t first[BYTES];
static __dma_aligned uint8_t expected[BYTES];
static __dma_aligned uint8_t scratch[BYTES];

/* Both memories start as `first`. */
static __noinline void prepare(void)
{
    mram_write(first, bank, BYTES);
    mram_read(bank, scratch, BYTES);
}

static __noinline void check_wram(void)
{
    for (uint32_t index = 0; index < BYTES; index++) {
        assert(scratch[index] == expected[index]);
    }
    prepare();
}

static __noinline void check_mram(void)
{
    mram_read(bank, scratch, BYTES);
    check_wram();
}

static __noinline void copy(uint32_t to, uint32_t from, uint32_t bytes)
{
    for (uint32_t index = 0; index < BYTES; index++) {
        expected[index] = first[index - to < bytes ? index - to + from : index];
    }
    memmove(scratch + to, scratch + from, bytes);
    check_wram();
    memmove(bank + to, bank + from, bytes);
    check_mram();
    memcpy(scratch + to, first + from, bytes);
    check_wram();
    memcpy(scratch + to, bank + from, bytes);
    check_wram();
    memcpy(bank + to, first + from, bytes);
    check_mram();
}

static __noinline void set(uint32_t to, uint32_t bytes)
{
    for (uint32_t index = 0; index < BYTES; index++) {
        expected[index] = index - to < bytes ? 0xa5 : first[index];
    }
    memset(scratch + to, 0x1a5, bytes); /* NOLINT: only the low byte may count */
    check_wram();
    memset(bank + to, 0xa5, bytes);
    check_mram();
}

int main(void)
{
    static const uint8_t sizes[] = {0, 1, 3, 4, 7, 8, 9, 15, 16, 21, 32};
    for (uint32_t index = 0; index < BYTES; index++) {
        first[index] = (uint8_t)(index + 1);
    }
    prepare();
    for (uint32_t size = 0; size < sizeof sizes; size++) {
        for (uint32_t to = 0; to < 12; to++) {
            set(to, sizes[size]);
            for (uint32_t from = 0; from < 12; from++) {
                copy(to, from, sizes[size]);
            }
        }
    }
    puts("done");
    return 0;
}
