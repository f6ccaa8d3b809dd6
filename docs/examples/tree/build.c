/* The first program: all tasklets put keys into one tree, which is then left behind in MRAM. */
#include "tree.h"

#include <barrier.h>
#include <defs.h>
#include <mutex.h>
#include <stdio.h>

#define KEYS 1000u

BARRIER_INIT(together, NR_TASKLETS);
MUTEX_INIT(tree_lock);

static __mram_ptr node_t *new_leaf(uint32_t key)
{
    __mram_ptr node_t *leaf = pim_malloc(sizeof *leaf);
    if (leaf == NULL) {
        halt();
    }
    mram_write(&(node_t){{NO_CHILD, NO_CHILD}, key}, leaf, sizeof *leaf);
    return leaf;
}

static void insert(uint32_t key)
{
    int32_t link = link_to(new_leaf(key));
    mutex_lock(tree_lock);
    __mram_ptr node_t *parent = node_at(0);
    while (parent->children[key > parent->key] != NO_CHILD) {
        parent = node_at(parent->children[key > parent->key]);
    }
    parent->children[key > parent->key] = link;
    mutex_unlock(tree_lock);
}

int main(void)
{
    if (me() == 0) {
        pim_init(&(pim_config_t){.base = HEAP_BASE, .size = 1u << 20});
        pim_set_root(new_leaf(0));
    }
    barrier_wait(&together);
    for (uint32_t index = 1 + me(); index < KEYS; index += NR_TASKLETS) {
        insert(index * 617 % KEYS); /* each key once, shuffled */
    }
    barrier_wait(&together);
    if (me() != 0) {
        return 0;
    }
    printf("built a tree of %u keys\n", KEYS);
    return (int)pim_detach();
}
