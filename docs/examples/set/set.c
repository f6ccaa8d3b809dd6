/* A kernel that keeps a set of numbers in MRAM from launch to launch. Each of the host's keys is
 * added if it is absent, and removed if it is present.
 *
 * This one file is unit-tested by set_test.c, fuzzed by fuzz_set.c, timed by `pim-emu run` and
 * compiled for a DPU. It knows of none of them. */
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>
#include <pim_malloc.h>
#include <stdbool.h>

#define MAX_KEYS 64
#define HEAP_BYTES (256u << 10)

/* The host writes the keys before a launch, and reads the number of members after it. */
__host uint32_t keys[MAX_KEYS] = {3, 1, 4, 1, 5, 9, 2, 6};
__host uint32_t key_count = 8;
__host uint32_t members;

typedef struct node {
    __mram_ptr struct node *next;
    uint32_t key;
} node_t;

static bool has_heap;
static __mram_ptr node_t *first;

MUTEX_INIT(list_mutex);
BARRIER_INIT(heap_ready, NR_TASKLETS);

/* False if the key is absent. */
static bool remove_key(uint32_t key)
{
    __mram_ptr node_t *before = NULL;
    __mram_ptr node_t *block = first;
    while (block != NULL && block->key != key) {
        before = block;
        block = block->next;
    }
    if (block == NULL) {
        return false;
    }
    if (before == NULL) {
        first = block->next;
    } else {
        before->next = block->next;
    }
    pim_free(block);
    members--;
    return true;
}

/* False if there is no memory. */
static bool add_key(uint32_t key)
{
    __mram_ptr node_t *block = pim_malloc(sizeof(node_t));
    if (block == NULL) {
        return false;
    }
    __dma_aligned node_t node = {.next = first, .key = key};
    mram_write(&node, block, sizeof node);
    first = block;
    members++;
    return true;
}

/* Every tasklet runs this, on its share of the keys. */
int main(void)
{
    if (me() == 0 && !has_heap) {
        has_heap = pim_init(&(pim_config_t){.size = HEAP_BYTES}) == PIM_OK;
    }
    barrier_wait(&heap_ready);

    bool ok = true;
    for (uint32_t index = me(); ok && index < key_count; index += NR_TASKLETS) {
        mutex_lock(list_mutex);
        ok = remove_key(keys[index]) || add_key(keys[index]);
        mutex_unlock(list_mutex);
    }
    return ok ? 0 : 1;
}
