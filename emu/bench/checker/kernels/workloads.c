/* Sound kernels of many characters, for measuring what the checker costs. -DWORKLOAD names one, and
 * it goes over -DMEBIBYTES of MRAM. Each makes its own input, so it needs no host program. */
#include <alloc.h>
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>
#include <pim_malloc.h>
#include <pim_slab.h>

#ifndef WORKLOAD
#define WORKLOAD stream
#define MEBIBYTES 1u
#endif

#define BLOCK_WORDS 128u
#define BLOCK_BYTES (BLOCK_WORDS * sizeof(uint32_t))
#define WORDS ((MEBIBYTES << 20) / sizeof(uint32_t))
#define BLOCKS (WORDS / BLOCK_WORDS)
#define BINS 256u

typedef struct node {
    __mram_ptr struct node *next;
    uint64_t value;
} node_t;

BARRIER_INIT(everyone, NR_TASKLETS);
MUTEX_INIT(bins_mutex);
PIM_SLAB_DEFINE(nodes, sizeof(node_t));

__mram_noinit uint32_t data[WORDS + BLOCK_WORDS];
__host uint32_t results[NR_TASKLETS];
static uint32_t bins[BINS];

static uint32_t scramble(uint32_t number)
{
    number ^= number << 13;
    number ^= number >> 17;
    return number ^ number << 5;
}

static void read_block(uint32_t block, uint32_t *words)
{
    mram_read(&data[block * BLOCK_WORDS], words, BLOCK_BYTES);
}

static void write_block(uint32_t block, const uint32_t *words)
{
    mram_write(words, &data[block * BLOCK_WORDS], BLOCK_BYTES);
}

/* A workload handles one block of the data, and gives a part of the result. */

uint32_t stream(uint32_t block, uint32_t *words)
{
    read_block(block, words);
    for (uint32_t index = 0; index < BLOCK_WORDS; index++) {
        words[index] += block;
    }
    write_block(block, words);
    return 0;
}

/* Almost nothing but DMA, which the engine moves at once and the checker word by word. */
uint32_t copy(uint32_t block, uint32_t *words)
{
    for (uint32_t round = 0; round < 8; round++) {
        read_block(block, words);
        write_block(block, words);
    }
    return 0;
}

uint32_t dot_product(uint32_t block, uint32_t *words)
{
    uint32_t sum = 0;
    read_block(block, words);
    for (uint32_t index = 1; index < BLOCK_WORDS; index++) {
        sum += (words[index - 1] & UINT8_MAX) * words[index];
    }
    return sum;
}

uint32_t floats(uint32_t block, uint32_t *words)
{
    float sum = 0;
    read_block(block, words);
    for (uint32_t index = 0; index < BLOCK_WORDS; index += 4) {
        sum += (float)(words[index] % BINS) * 0.5f;
    }
    return (uint32_t)sum;
}

uint32_t histogram(uint32_t block, uint32_t *words)
{
    read_block(block, words);
    for (uint32_t index = 0; index < BLOCK_WORDS; index += 4) {
        uint32_t bin = scramble(words[index]) % BINS;
        mutex_lock(bins_mutex);
        bins[bin]++;
        mutex_unlock(bins_mutex);
    }
    return 0;
}

uint32_t sort(uint32_t block, uint32_t *words)
{
    read_block(block, words);
    for (uint32_t sorted = 0; sorted < BLOCK_WORDS / 2; sorted++) {
        uint32_t key = scramble(words[sorted]) % BINS;
        uint32_t place = sorted;
        for (; place != 0 && words[place - 1] > key; place--) {
            words[place] = words[place - 1];
        }
        words[place] = key;
    }
    return words[0];
}

uint32_t search(uint32_t block, uint32_t *words)
{
    uint32_t found = 0;
    for (uint32_t query = 0; query < 8; query++) {
        uint32_t key = scramble(words[query] + block) % WORDS;
        uint32_t low = 0;
        for (uint32_t step = WORDS / 2; step != 0; step /= 2) {
            low += data[low + step] <= key ? step : 0;
        }
        found += low;
    }
    return found;
}

static inline uint32_t build_and_free(const uint32_t *words, bool in_slab)
{
    __mram_ptr node_t *list = NULL;
    for (uint32_t index = 0; index < BLOCK_WORDS / 4; index++) {
        __mram_ptr node_t *node = in_slab ? pim_slab_alloc(&nodes) : pim_malloc(sizeof *node);
        node->next = list;
        node->value = words[index];
        list = node;
    }
    uint32_t sum = 0;
    while (list != NULL) {
        __mram_ptr node_t *node = list;
        sum += (uint32_t)node->value;
        list = node->next;
        in_slab ? pim_slab_free(&nodes, node) : (void)pim_free(node);
    }
    return sum;
}

uint32_t heap_lists(uint32_t block, uint32_t *words)
{
    read_block(block, words);
    return build_and_free(words, false);
}

uint32_t slab_lists(uint32_t block, uint32_t *words)
{
    read_block(block, words);
    return build_and_free(words, true);
}

/* These two also read the first word of a neighbour's block, which that tasklet writes. The word is
 * never used, but the checker must replay the launch to know that. */

uint32_t stream_replayed(uint32_t block, uint32_t *words)
{
    mram_read(&data[(block + 1) * BLOCK_WORDS], words, sizeof(uint64_t));
    return stream(block, words);
}

uint32_t sort_replayed(uint32_t block, uint32_t *words)
{
    mram_read(&data[(block + 1) * BLOCK_WORDS], words, sizeof(uint64_t));
    uint32_t least = sort(block, words);
    write_block(block, words);
    return least;
}

int main(void)
{
    static __mram_noinit uint8_t range[PIM_SLAB_BYTES(sizeof(node_t), NR_TASKLETS * BLOCK_WORDS)];
    uint32_t *words = mem_alloc(BLOCK_BYTES);
    if (me() == 0 && WORKLOAD == heap_lists) {
        pim_init(NULL);
    }
    if (me() == 0 && WORKLOAD == slab_lists) {
        pim_slab_init(&nodes, range, sizeof range);
    }
    for (uint32_t block = me(); block < BLOCKS; block += NR_TASKLETS) {
        for (uint32_t index = 0; index < BLOCK_WORDS; index++) {
            words[index] = block * BLOCK_WORDS + index;
        }
        write_block(block, words);
    }
    barrier_wait(&everyone);
    for (uint32_t block = me(); block < BLOCKS; block += NR_TASKLETS) {
        results[me()] += WORKLOAD(block, words);
    }
    return 0;
}
