/* pim_new and pim_delete, with default and own size classes, and mixed with pim_malloc and
 * pim_free. Gives the line of the first expectation that failed. */
#include "contract.h"

#include <mram.h>

#define BLOCKS 70u /* for each tasklet: more than a page holds of the middle type */

/* The three take the smallest class, a class that is no power of two, and no class. */
typedef struct {
    char bytes[3];
} small_t;
typedef struct {
    char bytes[130];
} middle_t;
typedef struct {
    char bytes[5000];
} large_t;

BARRIER_INIT(together, NR_TASKLETS);
static __mram_ptr middle_t *blocks[NR_TASKLETS][BLOCKS];

static __noinline __mram_ptr middle_t *new_middle(void)
{
    return pim_new(middle_t);
}

/* Whatever the pointer really points at. */
static __noinline pim_status_t delete_as_middle(__mram_ptr void *block)
{
    return pim_delete((__mram_ptr middle_t *)block);
}

/* Alone, so that no other tasklet is given a block between two frees of it. */
static __noinline int mistakes_are_named(void)
{
    __mram_ptr char *first = (__mram_ptr char *)new_middle();
    __mram_ptr char *second = (__mram_ptr char *)new_middle();
    __mram_ptr char *third = (__mram_ptr char *)new_middle();
    __mram_ptr char *fourth = (__mram_ptr char *)new_middle();
    EXPECT(delete_as_middle(first) == PIM_OK && delete_as_middle(fourth) == PIM_OK);
    EXPECT(delete_as_middle(first) == PIM_ERR_DOUBLE_FREE);
    EXPECT(delete_as_middle(fourth) == PIM_ERR_DOUBLE_FREE);
    for (uint32_t inside = 1; inside < sizeof(middle_t); inside++) {
        EXPECT(delete_as_middle(second + inside) == PIM_ERR_INVALID_POINTER);
    }
    EXPECT(delete_as_middle(NULL) == PIM_OK);
    EXPECT(delete_as_middle(second + (40u << 20)) == PIM_ERR_FOREIGN_POINTER);
    EXPECT(delete_as_middle(second) == PIM_OK && pim_free(third) == PIM_OK);

    __mram_ptr small_t *small = pim_new(small_t);
    __mram_ptr small_t *other = pim_new(small_t);
    __mram_ptr large_t *large = pim_new(large_t);
    EXPECT(small != other && pim_usable_size(large) >= sizeof *large);
    EXPECT(pim_delete(small) == PIM_OK && delete_as_middle(other) == PIM_OK);
    EXPECT(pim_delete(large) == PIM_OK);
    return 0;
}

/* A block holds the address of its cell, which shows if two tasklets get the same one. */
static __noinline int fill(__mram_ptr middle_t **own)
{
    for (uint32_t index = 0; index < BLOCKS; index++) {
        own[index] = index % 5 != 0 ? new_middle() : pim_malloc(sizeof(middle_t));
        EXPECT(pim_usable_size(own[index]) >= sizeof(middle_t));
        __dma_aligned uint64_t word = (uintptr_t)&own[index];
        mram_write(&word, own[index], sizeof word);
    }
    return 0;
}

static __noinline int empty(__mram_ptr middle_t **handed)
{
    for (uint32_t index = 0; index < BLOCKS; index++) {
        __dma_aligned uint64_t word;
        mram_read(handed[index], &word, sizeof word);
        EXPECT(word == (uintptr_t)&handed[index]);
        EXPECT((index % 7 != 0 ? delete_as_middle : pim_free)(handed[index]) == PIM_OK);
    }
    return 0;
}

static int first_of(int line, int later_line)
{
    return line != 0 ? line : later_line;
}

static __noinline int start(const uint16_t *classes)
{
    EXPECT(pim_init(&(pim_config_t){.size_classes = classes}) == PIM_OK);
    return mistakes_are_named();
}

static __noinline int finish(void)
{
    pim_stats_t stats;
    pim_stats(&stats);
    EXPECT(pim_check() == PIM_OK && stats.live_blocks == 0);
    return 0;
}

int main(void)
{
    /* The third list has another size where the default list has the middle type's class. */
    static const uint16_t short_list[] = {8, 144, 0};
    static const uint16_t shifted_list[] = {8, 16, 24, 32, 40, 48, 56, 64, 136, 0};
    static const uint16_t *const lists[] = {NULL, short_list, shifted_list};
    int line = me() == 0 && (new_middle() != NULL || delete_as_middle(NULL) != PIM_OK);
    for (uint32_t list = 0; list < 3; list++) {
        line = first_of(line, me() == 0 ? start(lists[list]) : 0);
        for (uint32_t distance = 0; distance < 2; distance++) {
            barrier_wait(&together);
            line = first_of(line, fill(blocks[me()]));
            barrier_wait(&together);
            line = first_of(line, empty(blocks[(me() + distance) % NR_TASKLETS]));
        }
        barrier_wait(&together);
        line = first_of(line, me() == 0 ? finish() : 0);
    }
    return line;
}
