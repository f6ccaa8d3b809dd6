/* The slab's promises, as compiled for a DPU; it also runs on the native engine. Every tasklet
 * allocates, and frees what its neighbour allocated, on slabs of three shapes at once. */
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <pim_slab.h>

#define EACH 50u
#define NODES (EACH * NR_TASKLETS)
#define ROUNDS 3u
#define MOST_BYTES 136u
#define SLABS 3u

#define CHECK(condition) ((condition) ? (void)0 : (void)(failed_lines[me()] = __LINE__))

PIM_SLAB_DEFINE(small, 8);
static PIM_SLAB_DEFINE_WITH_CACHE(middle, 24, 2);
PIM_SLAB_DEFINE_WITH_CACHE(large, MOST_BYTES, 64);
PIM_SLAB_VARIABLES(impossible, 20u, 16u); /* PIM_SLAB_DEFINE would not compile */

static pim_slab_t *const slabs[SLABS] = {&small, &middle, &large};
static const uint32_t sizes[SLABS] = {8, 24, MOST_BYTES};

#define ROOM (NODES + 64 * NR_TASKLETS)
__mram_noinit uint8_t ranges[SLABS][PIM_SLAB_HEADER_BYTES + ROOM * MOST_BYTES];

BARRIER_INIT(together, NR_TASKLETS);
static __mram_ptr uint64_t *taken[NR_TASKLETS][EACH];
static int failed_lines[NR_TASKLETS];

static uint64_t stamp(uint32_t tasklet, uint32_t index)
{
    return (uint64_t)~tasklet << 32 | index;
}

static void allocate(uint32_t kind)
{
    for (uint32_t index = 0; index < EACH; index++) {
        bool zeroed = index % 2 != 0;
        __mram_ptr uint64_t *node =
            zeroed ? pim_slab_calloc(slabs[kind]) : pim_slab_alloc(slabs[kind]);
        taken[me()][index] = node;
        CHECK(node != NULL && pim_slab_owns(slabs[kind], node));
        CHECK(!pim_slab_owns(slabs[(kind + 1) % SLABS], node));
        CHECK(!zeroed || (node[0] == 0 && node[sizes[kind] / 8 - 1] == 0));
        node[0] = node[sizes[kind] / 8 - 1] = stamp(me(), index);
    }
}

static void free_those_of(uint32_t kind, uint32_t tasklet)
{
    for (uint32_t index = 0; index < EACH; index++) {
        __mram_ptr uint64_t *node = taken[tasklet][index];
        CHECK(node[0] == stamp(tasklet, index) && node[sizes[kind] / 8 - 1] == node[0]);
        pim_slab_free(slabs[kind], node);
    }
    pim_slab_free(slabs[kind], NULL);
}

static void cross(uint32_t kind)
{
    pim_slab_set_root(slabs[kind], taken[0][0]);
    CHECK(pim_slab_attach(slabs[kind], ranges[kind]) == PIM_ERR_SLAB_NOT_DETACHED);
    CHECK(pim_slab_detach(slabs[kind]) == PIM_OK && pim_slab_alloc(slabs[kind]) == NULL);
    CHECK(pim_slab_attach(slabs[(kind + 1) % SLABS], ranges[kind]) == PIM_ERR_SLAB_OTHER_SIZE);
    CHECK(pim_slab_attach(slabs[kind], ranges[kind]) == PIM_OK);
    CHECK(pim_slab_root(slabs[kind]) == taken[0][0]);
}

static void start(void)
{
    CHECK(pim_slab_alloc(&small) == NULL && pim_slab_detach(&small) == PIM_ERR_NO_SLAB);
    CHECK(pim_slab_init(&impossible, ranges[0], sizeof ranges[0]) == PIM_ERR_SLAB_SIZE);
    CHECK(pim_slab_init(&small, ranges[0] + 4, 1024) == PIM_ERR_SLAB_RANGE);
    for (uint32_t kind = 0; kind < SLABS; kind++) {
        CHECK(pim_slab_init(slabs[kind], ranges[kind],
                            PIM_SLAB_HEADER_BYTES + ROOM * sizes[kind]) == PIM_OK);
    }
}

static void count_all(pim_slab_t *slab)
{
    uint32_t count = 0;
    while (pim_slab_alloc(slab) != NULL) {
        count++;
    }
    CHECK(count == ROOM);
}

int main(void)
{
    if (me() == 0) {
        start();
    }
    for (uint32_t round = 0; round < ROUNDS * SLABS; round++) {
        uint32_t kind = round % SLABS;
        barrier_wait(&together);
        allocate(kind);
        barrier_wait(&together);
        if (me() == 0 && round / SLABS == 1) {
            cross(kind);
        }
        barrier_wait(&together);
        free_those_of(kind, (me() + 1) % NR_TASKLETS);
    }
    for (uint32_t kind = 0; kind < SLABS; kind++) {
        pim_slab_trim(slabs[kind]);
        barrier_wait(&together);
        if (me() == 0) {
            count_all(slabs[kind]);
        }
    }
    return failed_lines[me()];
}
