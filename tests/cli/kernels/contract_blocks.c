/* Tasklets allocate in every way, hand the blocks to a neighbour, and free what they are handed. */
#include "contract.h"

#include <assert.h>
#include <mram.h>
#include <pim_malloc_paper.h>

#define BLOCKS 12u
#define ROUNDS 4u

static __mram_ptr char *blocks[NR_TASKLETS][BLOCKS];

/* A live block holds its own address in its first and last word. */
static __noinline uint64_t swap_word(__mram_ptr char *word, uint64_t value)
{
    __dma_aligned uint64_t words[2] = {0, value};
    mram_read(word, &words[0], 8);
    mram_write(&words[1], word, 8);
    return words[0];
}

static __mram_ptr char *last_word(__mram_ptr char *block)
{
    return block + pim_usable_size(block) - 8;
}

static __noinline int allocate(uint32_t index, uint32_t size)
{
    __mram_ptr char *block = index % 2 == 0 ? pim_calloc(size, 1) : pim_aligned_alloc(64, size);
    EXPECT(block != NULL && (uintptr_t)block % (index % 2 == 0 ? 8 : 64) == 0);
    EXPECT(swap_word(block, size) == 0 || index % 2 != 0);
    if (index % 3 == 0) {
        block = pim_realloc(block, (size_t)size * 2);
        EXPECT(block != NULL && swap_word(block, 0) == size);
    }
    EXPECT(pim_usable_size(block) >= size && pim_realloc(block, SIZE_MAX) == NULL);
    (void)swap_word(block, (uintptr_t)block);
    (void)swap_word(last_word(block), (uintptr_t)block);
    blocks[me()][index] = block;
    return 0;
}

static __noinline int release(__mram_ptr char *block)
{
    EXPECT(swap_word(block, 1) == (uintptr_t)block &&
           swap_word(last_word(block), 1) == (uintptr_t)block);
    EXPECT(pim_free(block + 8) != PIM_OK && pim_free(block) == PIM_OK);
    return 0;
}

static int round_trip(uint32_t round)
{
    int line = 0;
    __mram_ptr char **handed = blocks[(me() + round) % NR_TASKLETS];
    for (uint32_t index = 0; line == 0 && index < BLOCKS; index++) {
        line = allocate(index, 16 + ((me() + round + 5) << index) / 4);
    }
    barrier_wait(&together);
    for (uint32_t index = 0; line == 0 && index < BLOCKS; index++) {
        line = release(handed[index]);
    }
    barrier_wait(&together);
    if (line == 0 && pim_free(handed[round]) == PIM_OK) {
        line = __LINE__;
    }
    barrier_wait(&together);
    return line;
}

int test_blocks(void)
{
    if (me() == 0) {
        assert(initAllocator(PIM_DEFAULT_HEAP_BYTES, NULL) == PIM_OK);
    }
    barrier_wait(&together);
    int line = 0;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        int failed = round_trip(round);
        line = line != 0 ? line : failed;
    }
    pim_trim();
    barrier_wait(&together);
    if (me() == 0 && line == 0) {
        pim_stats_t stats;
        pim_stats(&stats);
        EXPECT(stats.live_blocks == 0 && stats.footprint_bytes == 0);
    }
    return line;
}
