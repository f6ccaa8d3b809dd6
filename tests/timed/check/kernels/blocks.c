/* The heap, slabs and the host's heap. */
#include "cases.h"

#include <assert.h>
#include <pim_malloc.h>
#include <pim_slab.h>

typedef __mram_ptr volatile uint64_t *words_t;

PIM_SLAB_DEFINE_WITH_CACHE(nodes, 16, 4);
__mram_noinit words_t volatile parked;
static words_t volatile passed[NR_TASKLETS];
__host words_t volatile for_host;

static __noinline words_t words(size_t count)
{
    return pim_malloc(count * sizeof(uint64_t));
}

static __noinline void drop(words_t block)
{
    pim_free((__mram_ptr void *)block);
}

/* Gives a new block of two words at the address of one that is freed. */
static __noinline words_t reuse(words_t old)
{
    static words_t others[600];
    uint32_t count = 0;
    words_t block;
    while ((uintptr_t)(block = words(2)) + four != (uintptr_t)old + 4) {
        assert(count < sizeof others / sizeof others[0]);
        others[count++] = block;
    }
    while (count != 0) {
        drop(others[--count]);
    }
    return block;
}

static __noinline words_t node(void)
{
    return pim_slab_alloc(&nodes);
}

static __noinline void drop_node(words_t block)
{
    pim_slab_free(&nodes, (__mram_ptr void *)block);
}

static void into_neighbour(void)
{
    parked = words(4); /* <- into_neighbour */
    passed[0] = words(4);
    parked[four] = 1; /* <- into_neighbour */
}

static void load_before_start(void)
{
    passed[0] = words(4);
    result = passed[0][3 - (int)four]; /* <- load_before_start */
}

static void stale_in_next_launch(void)
{
    if (launch == 0) {
        parked = words(2); /* <- stale_in_next_launch */
        drop(parked);      /* <- stale_in_next_launch */
    } else {
        passed[0] = reuse(parked);
        *parked = 1; /* <- stale_in_next_launch */
    }
}

static void freed_long_ago(void)
{
    words_t old = words(2);
    drop(old);
    for (uint32_t round = 0; round < 5000; round++) {
        drop(words(2));
    }
    *old = 1; /* <- freed_long_ago */
}

static void stale_after_reset(void)
{
    words_t old = words(2);
    pim_reset(); /* <- stale_after_reset */
    *old = 1;    /* <- stale_after_reset */
}

static void stale_after_realloc(void)
{
    words_t old = words(2);
    passed[0] = pim_realloc((__mram_ptr void *)old, 20000); /* <- stale_after_realloc */
    *old = 1;                                               /* <- stale_after_realloc */
}

static void freed_twice_after_reuse(void)
{
    words_t old = words(2);
    drop(old);
    passed[0] = reuse(old);
    drop(old); /* <- freed_twice_after_reuse */
}

static void free_of_the_middle(void)
{
    passed[0] = words(4);
    drop(passed[0] + 1); /* <- free_of_the_middle */
}

static void null_from_full_heap(void)
{
    words_t none = words(6u << 20); /* <- null_from_full_heap */
    none[1] = 1;                    /* <- null_from_full_heap */
}

static void lost_list(void)
{
    words_t head = NULL;
    for (uint32_t index = 0; index < 3; index++) {
        words_t link = words(2); /* <- lost_list */
        *link = (uintptr_t)head;
        head = link;
    }
    parked = words(1);
}

static void fresh_block_decides(void)
{
    words_t old = words(2);
    *old = 1;
    drop(old);
    passed[0] = reuse(old);
    if (*passed[0] == 1) { /* <- fresh_block_decides */
        result = 1;
    }
}

static void race_despite_malloc(void)
{
    dawdle(me() * 2000);
    drop(words(2));
    result = me() + 1; /* <- race_despite_malloc */
    drop(words(2));
}

static void node_overflow(void)
{
    passed[0] = node();
    passed[0][four / 2] = 1; /* <- node_overflow */
}

static void node_freed_twice(void)
{
    words_t old = node();
    drop_node(old);
    drop_node(old); /* <- node_freed_twice */
}

static void lost_node(void)
{
    *node() = 1; /* <- lost_node */
}

static void host_block_overflow(void)
{
    ((words_t)arguments[0])[2 * four] = 1; /* <- host_block_overflow */
}

static void host_block_summed_too_far(void)
{
    __dma_aligned uint64_t copy[9];
    __mram_ptr void *block = (__mram_ptr void *)arguments[0];
    mram_read(block, copy, sizeof copy); /* <- host_block_summed_too_far */
    result = copy[0] + copy[8];
}

/* The host frees the second block after the first launch. */
static void host_block_freed(void)
{
    *(words_t)arguments[1] = 1; /* <- host_block_freed */
}

static void ok_reuse_by_others(void)
{
    for (uint32_t round = 0; round < 40; round++) {
        words_t block = round % 2 != 0 ? words(2) : node();
        block[1] = me() + round;
        passed[me()] = block;
        barrier_wait(&everyone);
        block = passed[(me() + 1) % NR_TASKLETS];
        barrier_wait(&everyone);
        block[0] = block[1] > 3 ? block[1] : four;
        (round % 2 != 0 ? drop : drop_node)(block);
    }
}

static void ok_calloc_and_realloc(void)
{
    words_t block = pim_calloc(3, sizeof(uint64_t));
    block[1] = (uintptr_t)words(1);
    words_t blocker = words(3);
    block = pim_realloc((__mram_ptr void *)block, 9000);
    block[1100] = block[2] == 0 ? four : 0;
    passed[0] = pim_slab_calloc(&nodes);
    dawdle((uint32_t)passed[0][1]);
    drop(blocker);
    parked = block;
}

static int fill_visited(__mram_ptr void *block, size_t usable, void *context)
{
    ((words_t)block)[usable / sizeof(uint64_t) - 1] = 1;
    return context != NULL;
}

static void ok_usable_size(void)
{
    words_t block = pim_malloc(3);
    block[pim_usable_size((__mram_ptr void *)block) / sizeof(uint64_t) - 1] = 1;
    drop(block);
    (void)pim_malloc(3);
    pim_walk(fill_visited, NULL);
}

/* Each of these blocks is reached in another way. The host reads for_host after each launch. */
static void ok_reachable(void)
{
    static volatile uint32_t indexes[2];
    for_host = words(1);
    indexes[launch] = (uint32_t)((uintptr_t)words(1) >> 3);
    passed[launch] = words(4) + 4;
    if (launch == 0) {
        pim_set_root((__mram_ptr void *)words(1));
        pim_slab_set_root(&nodes, (__mram_ptr void *)node());
        pim_slab_detach(&nodes);
    }
}

static void ok_relative_pointers(void)
{
    words_t first = words(2);
    words_t second = words(2);
    volatile ptrdiff_t distance = second - first;
    first[distance] = 1;
    drop(first);
    drop(second);
}

static void reset_too_soon(void)
{
    if (me() == 0) {
        pim_reset(); /* <- reset_too_soon */
    } else {
        dawdle(100);
        (void)pim_malloc(0); /* <- reset_too_soon */
    }
}

static void ok_slab_in_a_block(void)
{
    __mram_ptr void *block = pim_malloc(1024);
    pim_slab_init(&nodes, block, 1024);
    *node() = 1;
    pim_free(block);
}

static const case_t cases[] = {
    ONCE(into_neighbour),          ONCE(load_before_start),
    ALONE(stale_in_next_launch),   ALONE(freed_long_ago),
    ALONE(stale_after_reset),      ONCE(stale_after_realloc),
    ONCE(freed_twice_after_reuse), ONCE(free_of_the_middle),
    ALONE(null_from_full_heap),    ONCE(lost_list),
    ONCE(fresh_block_decides),     ONCE(node_overflow),
    TOGETHER(race_despite_malloc), TOGETHER(reset_too_soon),
    ALONE(node_freed_twice),       ALONE(lost_node),
    ALONE(host_block_overflow),    ALONE(host_block_summed_too_far),
    ALONE(host_block_freed),       TOGETHER(ok_reuse_by_others),
    ALONE(ok_usable_size),         ONCE(ok_calloc_and_realloc),
    ALONE(ok_reachable),           ALONE(ok_relative_pointers),
    ALONE(ok_slab_in_a_block),
};

int main(void)
{
    if (me() == 0 && launch == 0) {
        pim_init(&(pim_config_t){.size = 1u << 20});
        pim_slab_init(&nodes, (__mram_ptr char *)DPU_MRAM_HEAP_POINTER + (2u << 20),
                      PIM_SLAB_BYTES(16, 64));
    }
    barrier_wait(&everyone);
    return run_chosen(cases);
}
