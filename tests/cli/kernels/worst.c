/* The slowest calls that `fast` can be driven to, on one tasklet. docs/results.md explains the
 * bounds that this checks. */
#include <assert.h>
#include <defs.h>
#include <mram.h>
#include <pim_malloc.h>
#include <stdio.h>

#define PAGE PIM_PAGE_BYTES
#define MIB (1u << 20)
#define END_PAGE (2 * PIM_DEFAULT_HEAP_BYTES / PAGE) /* the heap is the bank's upper half */

#define BOUND 30000u
#define NEAR_MISS_BOUND 400000u
#define FULL_HEAP_BOUND 3000000u

static uint32_t started;

static __noinline void report(const char *name, uint32_t bound)
{
    uint32_t cycles = pim_engine_clock() - started;
    printf("%s: %u cycles, bound %u\n", name, cycles, bound);
    assert(cycles <= bound);
}

#define TIME(name, bound, condition)                                                               \
    started = pim_engine_clock();                                                                  \
    if (!(condition)) {                                                                            \
        halt();                                                                                    \
    }                                                                                              \
    report(name, bound)

static __mram_ptr void *at(uint32_t page)
{
    return (__mram_ptr void *)(page * PAGE);
}

/* Leaves holes of `hole` pages, one page apart, and `tail` free pages at the end of the heap. */
static __noinline void riddle(uint32_t hole, uint32_t tail)
{
    assert(pim_init(&(pim_config_t){.base = at(END_PAGE / 2)}) == PIM_OK);
    uint32_t first = (uint32_t)pim_malloc(PAGE) / PAGE;
    while (pim_malloc(PAGE) != NULL) {
    }
    uint32_t place = 0;
    for (uint32_t page = first; page < END_PAGE; page++) {
        if (page >= END_PAGE - tail || (place != 0 && page != END_PAGE - tail - 1)) {
            assert(pim_free(at(page)) == PIM_OK);
        }
        place = place != hole ? place + 1 : 0;
    }
    pim_trim();
    assert(pim_free(pim_malloc(PAGE)) == PIM_OK); /* leaves the arena at the other end */
}

static __noinline void time_calls(uint32_t hole, uint32_t pages, uint32_t bound)
{
    __mram_ptr void *block;
    printf("%u pages, past holes of %u\n", pages, hole);
    riddle(hole, 2 * pages);
    TIME("  malloc", bound, (block = pim_malloc(pages * PAGE)) != NULL);
    TIME("  free", BOUND, pim_free(block) == PIM_OK);
    riddle(hole, 2 * pages);
    TIME("  aligned", bound, pim_aligned_alloc(pages * PAGE, pages * PAGE) != NULL);
}

int main(void)
{
    time_calls(1, 2, BOUND);
    time_calls(31, 32, BOUND);
    time_calls(30, MIB / PAGE, BOUND);
    time_calls(33, 64, NEAR_MISS_BOUND);
    time_calls(MIB / PAGE - 1, MIB / PAGE, NEAR_MISS_BOUND);

    /* A run of each kind to take back, a word of 16 holes to read in each 128 KB, and no room. */
    riddle(1, 64);
    for (uint32_t size = 8; size <= 6144; size += 8) {
        __mram_ptr void *block = pim_malloc(size);
        assert(pim_usable_size(block) == size || pim_free(block) == PIM_OK);
    }
    TIME("malloc that fails", FULL_HEAP_BOUND, pim_malloc(MIB) == NULL);
    return (int)pim_check();
}
