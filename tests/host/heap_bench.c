/* heap_bench [KERNEL]: what 10,000 and 100,000 live blocks of the host's heap cost the host, on 1
 * and on 64 DPUs. With a kernel loaded, each call also looks up where its variables end.
 *
 * A run allocates the blocks, frees a random half, allocates again, and frees all in random order.
 * The time is the least processor time of several runs. */
#include "platform/random.h"

#include <pim_host.h>
#include <time.h>

#define FEW 10000u
#define MANY 100000u
#define RUNS 7
#define BASE (2u << 20)
#define CALLS_A_BLOCK 3

static uint32_t blocks[MANY];

static void insist(bool condition)
{
    if (!condition) {
        (void)fprintf(stderr, "a call of the heap failed\n");
        exit(EXIT_FAILURE);
    }
}

static void allocate(pim_host_heap_t *heap, uint32_t count, uint32_t largest, pim_random_t *random)
{
    for (uint32_t index = 0; index < count; index++) {
        blocks[index] = pim_host_malloc(heap, 1 + pim_random_below(random, largest));
        insist(blocks[index] != 0);
    }
}

/* Frees `count` of the `live` blocks, which leaves their places at the front of the array. */
static void free_some(pim_host_heap_t *heap, uint32_t count, uint32_t live, pim_random_t *random)
{
    for (uint32_t index = 0; index < count; index++) {
        uint32_t chosen = index + pim_random_below(random, live - index);
        insist(pim_host_free(heap, blocks[chosen]) == PIM_OK);
        blocks[chosen] = blocks[index];
    }
}

static double run(struct dpu_set_t set, uint32_t live, uint32_t largest)
{
    pim_random_t random = pim_random_seeded(1);
    pim_host_heap_t *heap = pim_host_create(set, BASE, 0);
    clock_t start = clock();
    allocate(heap, live, largest, &random);
    free_some(heap, live / 2, live, &random);
    allocate(heap, live / 2, largest, &random);
    free_some(heap, live, live, &random);
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    pim_host_destroy(heap);
    return seconds;
}

static void print_row(struct dpu_set_t set, uint32_t largest)
{
    double few = run(set, FEW, largest);
    double many = run(set, MANY, largest);
    for (int again = 1; again < RUNS; again++) {
        double seconds = run(set, FEW, largest);
        few = seconds < few ? seconds : few;
        seconds = run(set, MANY, largest);
        many = seconds < many ? seconds : many;
    }
    uint32_t dpus;
    DPU_ASSERT(dpu_get_nr_dpus(set, &dpus));
    printf("%4u  1 to %-5u %10.1f %11.1f %6.1f %10.0f\n", dpus, largest, few * 1e3, many * 1e3,
           many / few, many * 1e9 / (CALLS_A_BLOCK * MANY));
}

int main(int count, char **words)
{
    static const uint32_t largest[] = {8, 64, 1024};
    struct dpu_set_t set;
    DPU_ASSERT(dpu_alloc(64, NULL, &set));
    if (count > 1) {
        DPU_ASSERT(dpu_load(set, words[1], NULL));
    }
    printf("DPUs  %-10s %10s %11s %6s %10s\n", "bytes", "10,000 ms", "100,000 ms", "ratio",
           "ns a call");
    for (size_t index = 0; index < sizeof largest / sizeof largest[0]; index++) {
        print_row(pim_dpu_part(set, 0, false), largest[index]);
        print_row(set, largest[index]);
    }
    DPU_ASSERT(dpu_free(set));
    return 0;
}
