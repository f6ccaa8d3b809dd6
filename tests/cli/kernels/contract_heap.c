/* Heaps that cannot be made, and one that all tasklets fill. */
#include "contract.h"

#include <mram.h>
#include <pim_malloc_paper.h>

#define HEAP_BYTES (300u << 10)
#define BLOCK_BYTES 288u

static __mram_ptr void *chains[NR_TASKLETS];

static __noinline int make_heap(void)
{
    static const uint16_t odd[] = {24, 60, 0};
    static const uint16_t classes[] = {24, 56, 136, BLOCK_BYTES, 0};
    static pim_config_t config;
    EXPECT(pimMalloc(8) == NULL && pim_check() == PIM_ERR_NO_HEAP);
    config.size = 100;
    EXPECT(pim_init(&config) == PIM_ERR_HEAP_TOO_SMALL);
    config.base = (__mram_ptr char *)DPU_MRAM_HEAP_POINTER + 1001;
    config.size = 64u << 20;
    EXPECT(pim_init(&config) == PIM_ERR_HEAP_RANGE);
    config.size = HEAP_BYTES;
    config.size_classes = odd;
    EXPECT(pim_init(&config) == PIM_ERR_SIZE_CLASSES);
    config.size_classes = classes;
    EXPECT(pim_init(&config) == PIM_OK);
    EXPECT(pim_malloc(0) == NULL && pim_malloc(SIZE_MAX) == NULL && pim_free(NULL) == PIM_OK);
    EXPECT(pim_free(config.base) == PIM_ERR_FOREIGN_POINTER);
    return 0;
}

/* Chains blocks until none is left. */
static void fill(__mram_ptr void **chain)
{
    for (__mram_ptr void *block = pimMalloc(BLOCK_BYTES); block != NULL;
         block = pimMalloc(BLOCK_BYTES)) {
        __dma_aligned uint64_t link = (uintptr_t)*chain;
        mram_write(&link, block, sizeof link);
        *chain = block;
    }
}

static uint32_t empty(__mram_ptr void **chain)
{
    uint32_t freed = 0;
    while (*chain != NULL) {
        __dma_aligned uint64_t link;
        mram_read(*chain, &link, sizeof link);
        freed += pim_free(*chain) == PIM_OK;
        *chain = (__mram_ptr void *)(uintptr_t)link;
    }
    return freed;
}

/* While the others are idle: a full heap takes back what it gives, and then empties. */
static __noinline int drain_heap(void)
{
    uint32_t freed = 0;
    fill(&chains[0]);
    EXPECT(pim_check() == PIM_OK);
    for (uint32_t id = NR_TASKLETS; id-- != 0;) {
        uint32_t count = empty(&chains[id]);
        __mram_ptr void *again = pimMalloc(BLOCK_BYTES);
        EXPECT(count == 0 || again != NULL);
        pimFree(again);
        freed += count;
    }
    EXPECT(freed > HEAP_BYTES / BLOCK_BYTES / 2);
    pim_trim_all();
    EXPECT(pim_malloc(HEAP_BYTES / 4) != NULL && pim_check() == PIM_OK);
    return 0;
}

int test_heap(void)
{
    int line = me() == 0 ? make_heap() : 0;
    barrier_wait(&together);
    fill(&chains[me()]);
    barrier_wait(&together);
    return me() == 0 && line == 0 ? drain_heap() : line;
}
