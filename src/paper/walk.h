/* The walks up and down the tree, which are where its time goes.
 *
 * The file that stores the nodes includes this one and defines the two functions below, so that a
 * node that is cached costs no call. */
#ifndef PIM_PAPER_WALK_H
#define PIM_PAPER_WALK_H

#include "buddy.h"

/* `address` is that of a word between pim_buddy.nodes and pim_buddy.nodes_end. A word is stored
 * only straight after it was loaded. */
static inline uint32_t load_nodes(uint32_t address);
static inline void store_nodes(uint32_t address, uint32_t word);

uint32_t pim_buddy_search(uint32_t wanted)
{
    uint32_t nodes = pim_buddy.nodes;
    uint32_t node = 1;
    uint32_t levels = pim_buddy.root_shift - wanted; /* from `node` down to the wanted size */
    for (;;) {
        uint32_t state = state_in(load_nodes(nodes + word_offset(node)), node);
        if (state == NODE_SPLIT && levels != 0) {
            node <<= 1;
            levels--;
            continue;
        }
        if (state == NODE_FREE) {
            return node << levels;
        }
        for (; (node & 1) != 0; node >>= 1) {
            levels++;
        }
        if (node == 0) {
            return 0;
        }
        node++;
    }
}

/* Buddies share a word. */
void pim_buddy_settle(uint32_t node, uint32_t state)
{
    uint32_t nodes = pim_buddy.nodes;
    for (; node != 0; node >>= 1) {
        uint32_t address = nodes + word_offset(node);
        uint32_t word = load_nodes(address);
        uint32_t change = state_in(word, node) ^ state;
        if (change == 0) {
            return;
        }
        store_nodes(address, word ^ change << (node % NODES_A_WORD * NODE_BITS));
        state = parent_state(state, state_in(word, node ^ 1));
    }
}

buddy_block_t pim_buddy_find(uint32_t address)
{
    uint32_t nodes = pim_buddy.nodes;
    uint32_t path = node_at(address, 0);
    for (uint32_t shift = pim_buddy.root_shift;; shift--) {
        uint32_t node = path >> shift;
        uint32_t state = state_in(load_nodes(nodes + word_offset(node)), node);
        if (state == NODE_FREE || state == NODE_USED || shift == pim_front_leaf_shift) {
            return (buddy_block_t){node, shift, state};
        }
    }
}

#endif
