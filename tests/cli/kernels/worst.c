/* The slowest calls that `fast` can be driven to, on one tasklet. docs/architecture.md derives the
 * bounds that this checks. */
#include <assert.h>
#include <mram.h>
#include <pim_malloc.h>
#include <stdio.h>

#define PAGE PIM_PAGE_BYTES
#define WORD_BYTES (32 * PAGE) /* of heap, for one word of the pool's bitmap */
#define WORDS (PIM_DEFAULT_HEAP_BYTES / WORD_BYTES)

#define FREE_BOUND (4400 + 180 * WORDS)
#define SEARCH_BOUND (7000 + 1900 * WORDS)
#define FULL_HEAP_BOUND (3 * SEARCH_BOUND + 400000)

static void report(const char *name, uint32_t start, uint32_t bound)
{
    uint32_t cycles = pim_engine_clock() - start;
    printf("%s: %u cycles, bound %u\n", name, cycles, bound);
    assert(cycles <= bound);
}

static __mram_ptr void *page_at(uint32_t word, uint32_t page)
{
    return (__mram_ptr void *)(word * WORD_BYTES + page * PAGE);
}

int main(void)
{
    pim_stats_t stats;
    assert(pim_init(&(pim_config_t){.base = page_at(WORDS, 0)}) == PIM_OK);
    pim_stats(&stats);
    __mram_ptr void *block = pim_malloc(stats.largest_free_bytes);
    uint32_t start = pim_engine_clock();
    assert(block != NULL && pim_free(block) == PIM_OK);
    report("free of the whole heap", start, FREE_BOUND);

    /* Each word keeps two pages, and has holes of 29 and 1: a search for 30 does most work on it.
     */
    uint32_t first = (uint32_t)pim_malloc(PAGE) / WORD_BYTES + 1;
    while (pim_malloc(PAGE) != NULL) {
    }
    for (uint32_t word = first; word < 2 * WORDS; word++) {
        for (uint32_t page = 1; page < 32; page++) {
            assert((page == 30 && word != 2 * WORDS - 1) ||
                   pim_free(page_at(word, page)) == PIM_OK);
        }
    }
    start = pim_engine_clock();
    assert(pim_malloc(30 * PAGE) == page_at(2 * WORDS - 1, 1));
    report("malloc that searches the whole heap", start, SEARCH_BOUND);

    /* A run of each kind to give back, and then no room. */
    for (uint32_t size = 8; size <= 6144; size += 8) {
        block = pim_malloc(size);
        assert(pim_usable_size(block) == size || pim_free(block) == PIM_OK);
    }
    start = pim_engine_clock();
    assert(pim_malloc(30 * PAGE) == NULL);
    report("malloc that fails", start, FULL_HEAP_BOUND);
    return (int)pim_check();
}
