/* Prints the cycles of the calls of `fast` that no experiment of `pim-emu bench` times: the inline
 * ones, small heaps, passing a heap on, and the slowest calls. Run it on any tasklet count.
 */
#include <assert.h>
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <pim_malloc.h>
#include <stdio.h>

#define PAGE PIM_PAGE_BYTES
#define MIB (1u << 20)
#define END_PAGE (2 * PIM_DEFAULT_HEAP_BYTES / PAGE) /* the heap is the bank's upper half */
#define LARGEST_SLOT 6144u
#define NODES 128u /* for each tasklet */

typedef struct {
    char bytes[136];
} node_t;
typedef __mram_ptr node_t *node_pointer_t;

BARRIER_INIT(together, NR_TASKLETS);
static node_pointer_t nodes[NR_TASKLETS][NODES];
static uint32_t slowest[NR_TASKLETS];
static uint32_t started;

static __noinline void report(const char *name)
{
    printf("%s: %u\n", name, pim_engine_clock() - started);
}

/* For tasklet 0 alone. */
#define TIME(name, condition)                                                                      \
    started = pim_engine_clock();                                                                  \
    assert(condition);                                                                             \
    report(name)

static __mram_ptr void *at(uint32_t page)
{
    return (__mram_ptr void *)(page * PAGE);
}

static pim_config_t config;

/* Every tasklet calls it. */
static __noinline void new_heap(uint32_t bytes)
{
    barrier_wait(&together);
    if (me() == 0) {
        config.base = at(END_PAGE / 2);
        config.size = bytes;
        assert(pim_init(&config) == PIM_OK);
    }
    barrier_wait(&together);
}

/* Every tasklet calls it, when it has taken `steps` since the cycle `start`. */
static __noinline void report_slowest(const char *name, uint32_t start, uint32_t steps)
{
    slowest[me()] = pim_engine_clock() - start;
    barrier_wait(&together);
    if (me() == 0) {
        for (uint32_t id = 1; id < NR_TASKLETS; id++) {
            slowest[0] = slowest[id] > slowest[0] ? slowest[id] : slowest[0];
        }
        printf("%s: %u\n", name, slowest[0] / steps);
    }
}

/* ---- All tasklets at once ---- */

/* The loops are those of `pim-emu bench sizes`. */
static __noinline void new_all(node_pointer_t *node, const node_pointer_t *end)
{
#pragma nounroll
    for (; node != end; node++) {
        *node = pim_new(node_t);
    }
}

static __noinline uint32_t delete_all(const node_pointer_t *node, const node_pointer_t *end)
{
    uint32_t failed = 0;
#pragma nounroll
    for (; node != end; node++) {
        failed |= pim_delete(*node);
    }
    return failed;
}

static __noinline void time_nodes(void)
{
    new_heap(PIM_DEFAULT_HEAP_BYTES);
    uint32_t start = pim_engine_clock();
    new_all(nodes[me()], nodes[me()] + NODES);
    assert(delete_all(nodes[me()], nodes[me()] + NODES) == 0);
    report_slowest("pim_new and pim_delete of 136 B", start, NODES);
}

/* Each step frees one of the tasklet's 8 blocks, and allocates one of 1 to 16 `units`. */
static __noinline void time_churn(const char *name, uint32_t heap_bytes, uint32_t unit)
{
    enum { LIVE = 8, STEPS = 256 };
    __mram_ptr void *live[LIVE] = {NULL};
    uint32_t random = me() + 1;
    new_heap(heap_bytes);
    uint32_t start = pim_engine_clock();
    for (uint32_t step = 0; step < STEPS; step++) {
        random ^= random << 13; /* Marsaglia's xorshift */
        random ^= random >> 17;
        random ^= random << 5;
        __mram_ptr void **block = &live[random % LIVE];
        assert(pim_free(*block) == PIM_OK);
        *block = pim_malloc((1 + random / LIVE % 16) * unit);
        assert(*block != NULL);
    }
    report_slowest(name, start, STEPS);
}

/* ---- With every tasklet's caches in use ---- */

/* Leaves the caller a live block and a run of every kind. */
static __noinline void use_every_kind(void)
{
    for (uint32_t size = 1; size <= LARGEST_SLOT;) {
        size = pim_usable_size(pim_malloc(size)) + 1;
    }
    barrier_wait(&together);
}

static __noinline void pass_on(const char *name)
{
    TIME(name, pim_suspend() == PIM_OK && pim_resume(&config) == PIM_OK);
}

static __noinline void time_caches(void)
{
    new_heap(PIM_DEFAULT_HEAP_BYTES);
    if (me() == 0) {
        pass_on("suspend and resume, empty");
    }
    barrier_wait(&together);
    use_every_kind();
    if (me() == 0) {
        TIME("a malloc that fails", pim_malloc(PIM_DEFAULT_HEAP_BYTES - 100 * PAGE) == NULL);
    }
    new_heap(PIM_DEFAULT_HEAP_BYTES);
    use_every_kind();
    if (me() == 0) {
        for (uint32_t blocks = END_PAGE / 2 * 3 / 4; blocks != 0; blocks--) {
            assert(pim_malloc(PAGE) != NULL);
        }
        pass_on("suspend and resume, every cache in use");
        while (pim_malloc(PAGE) != NULL) {
        }
        pass_on("suspend and resume, full");
        TIME("detach and attach, full", pim_detach() == PIM_OK && pim_attach(&config) == PIM_OK);
    }
}

/* ---- Large blocks, on tasklet 0 ---- */

/* Leaves holes of `hole` pages, one page apart, and `tail` free pages at the end of the heap. */
static __noinline void riddle(uint32_t hole, uint32_t tail)
{
    pim_reset();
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
}

static __noinline void time_large_blocks(void)
{
    pim_reset();
    TIME("malloc and free of 1 MiB", pim_free(pim_malloc(MIB)) == PIM_OK);
    riddle(1, 2);
    TIME("8 KB past holes of 4 KB", pim_malloc(2 * PAGE) != NULL);
    riddle(15, 32);
    TIME("64 KB past holes of 60 KB", pim_malloc(16 * PAGE) != NULL);
    riddle(MIB / PAGE - 1, MIB / PAGE);
    TIME("1 MiB past holes of 1,020 KB", pim_malloc(MIB) != NULL);
}

int main(void)
{
    time_nodes();
    time_churn("16 to 256 B in 32 MiB", PIM_DEFAULT_HEAP_BYTES, 16);
    time_churn("16 to 256 B in 1 MiB", MIB, 16);
    time_churn("16 to 256 B in 256 KB", MIB / 4, 16);
    time_churn("8 to 128 KB in 32 MiB", PIM_DEFAULT_HEAP_BYTES, 2 * PAGE);
    time_caches();
    if (me() != 0) {
        return 0;
    }
    time_large_blocks();
    return (int)pim_check();
}
