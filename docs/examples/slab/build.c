/* The first program: all tasklets add keys to the tree, and the slab is then left in MRAM. */
#include "tree.h"

#include <barrier.h>
#include <defs.h>
#include <mutex.h>
#include <stdio.h>

BARRIER_INIT(all, NR_TASKLETS);
MUTEX_INIT(links); /* guards the tree's links; the slab needs no lock */

static __mram_ptr node_t *make_node(uint32_t key)
{
    node_t leaf = {.key = key};
    __mram_ptr node_t *node = pim_slab_alloc(&nodes);
    if (node == NULL) {
        halt();
    }
    mram_write(&leaf, node, sizeof leaf);
    return node;
}

static void add(uint32_t key)
{
    __mram_ptr node_t *node = make_node(key);
    __mram_ptr node_t *above = pim_slab_root(&nodes);
    mutex_lock(links);
    for (int32_t link; (link = above->children[key > above->key]) != NO_CHILD;) {
        above = node_at(link);
    }
    above->children[key > above->key] = link_to(node);
    mutex_unlock(links);
}

int main(void)
{
    if (me() == 0) {
        pim_slab_init(&nodes, SLAB_BASE, PIM_SLAB_BYTES(sizeof(node_t), KEYS));
        pim_slab_set_root(&nodes, make_node(KEYS / 2));
    }
    barrier_wait(&all);
    for (uint32_t turn = me() + 1; turn < KEYS; turn += NR_TASKLETS) {
        add((KEYS / 2 + turn * 383) % KEYS); /* the other keys, in a scattered order */
    }
    barrier_wait(&all);
    if (me() == 0) {
        printf("the tree has %u keys\n", KEYS);
        return (int)pim_slab_detach(&nodes);
    }
    return 0;
}
