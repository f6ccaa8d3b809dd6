#include "buddy.h"

#define NODE_MASK ((1u << NODE_BITS) - 1)

PIM_HAL_STATE buddy_t pim_buddy;

#ifdef PIM_COUNT_HITS
PIM_HAL_STATE uint32_t pim_store_counts[2];
#endif

static uint32_t word_address(uint32_t node)
{
    return pim_buddy.nodes + node / NODES_A_WORD * (uint32_t)sizeof(uint32_t);
}

static uint32_t state_in(uint32_t word, uint32_t node)
{
    return word >> (node % NODES_A_WORD * NODE_BITS) & NODE_MASK;
}

static uint32_t state_of(uint32_t node)
{
    return state_in(pim_nodes_load(word_address(node)), node);
}

static uint32_t parent_state(uint32_t left, uint32_t right)
{
    if (left >= NODE_FULL && right >= NODE_FULL) {
        return NODE_FULL;
    }
    return left == NODE_FREE && right == NODE_FREE ? NODE_FREE : NODE_SPLIT;
}

/* Sets a node, and its ancestors for as long as they change. Buddies share a word. */
static void settle(uint32_t node, uint32_t state)
{
    for (; node != 0; node >>= 1) {
        uint32_t address = word_address(node);
        uint32_t word = pim_nodes_load(address);
        uint32_t change = state_in(word, node) ^ state;
        if (change == 0) {
            return;
        }
        pim_nodes_store(address, word ^ change << (node % NODES_A_WORD * NODE_BITS));
        state = parent_state(state, state_in(word, node ^ 1));
    }
}

static uint32_t span_mask(void)
{
    return (1u << pim_buddy.root_shift) - 1;
}

static uint32_t node_at(uint32_t address, uint32_t shift)
{
    return ((address & span_mask()) | 1u << pim_buddy.root_shift) >> shift;
}

/* Depth first and left first; 0 if no node of this size is free. */
static uint32_t search(uint32_t wanted)
{
    uint32_t node = 1;
    uint32_t shift = pim_buddy.root_shift;
    for (;;) {
        uint32_t state = state_of(node);
        if (state == NODE_FREE) {
            return node << (shift - wanted);
        }
        if (state == NODE_SPLIT && shift > wanted) {
            node <<= 1;
            shift--;
            continue;
        }
        for (; (node & 1) != 0; node >>= 1) {
            shift++;
        }
        if (node == 0) {
            return 0;
        }
        node++;
    }
}

uint32_t pim_buddy_take(uint32_t shift)
{
    pim_buddy.calls++;
    uint32_t node = shift < pim_buddy.root_shift ? search(shift) : 0;
    if (node == 0) {
        return 0;
    }
    settle(node, NODE_USED);
    pim_buddy.used_bytes += 1u << shift;
    if (pim_buddy.used_bytes > pim_buddy.peak_bytes) {
        pim_buddy.peak_bytes = pim_buddy.used_bytes;
    }
    return pim_buddy.start + (((node << shift) - pim_buddy.start) & span_mask());
}

uint32_t pim_buddy_allocate(uint32_t size)
{
    uint32_t shift = shift_for(size);
    pim_hal_lock(TREE_LOCK);
    uint32_t block = pim_buddy_take(shift > pim_front_leaf_shift ? shift : pim_front_leaf_shift);
    pim_hal_unlock(TREE_LOCK);
    return block;
}

void pim_buddy_give(buddy_block_t block)
{
    settle(block.node, NODE_FREE);
    pim_buddy.used_bytes -= 1u << block.shift;
}

buddy_block_t pim_buddy_find(uint32_t address)
{
    uint32_t path = node_at(address, 0);
    for (uint32_t shift = pim_buddy.root_shift;; shift--) {
        uint32_t state = state_of(path >> shift);
        if (state == NODE_FREE || state == NODE_USED || shift == pim_front_leaf_shift) {
            return (buddy_block_t){path >> shift, shift, state};
        }
    }
}

/* Goes over the addresses outside the heap in the fewest aligned blocks, to mark them or to see
 * whether they are marked. */
static bool visit_reserved(bool mark)
{
    uint32_t end = pim_buddy.start + span_mask() + 1;
    for (uint32_t address = pim_buddy.start + pim_buddy.bytes; address != end;) {
        uint32_t alignment = pim_hal_popcount(~address & (address - 1));
        uint32_t shift = pim_min(alignment, 31 - pim_hal_clz(end - address));
        if (mark) {
            settle(node_at(address, shift), NODE_USED);
        } else if (state_of(node_at(address, shift)) != NODE_USED) {
            return false;
        }
        address += 1u << shift;
    }
    return true;
}

void pim_buddy_reserve(void)
{
    (void)visit_reserved(true);
}

/* Reads MRAM directly: a sweep would only churn the cache. */
static bool word_sound(uint32_t first, uint32_t leaves)
{
    PIM_HAL_DMA_ALIGNED uint32_t own[2];
    PIM_HAL_DMA_ALIGNED uint32_t children[2] = {0, 0};
    pim_hal_read(word_address(first) & ~(PIM_GRAIN_BYTES - 1), own, sizeof own);
    if (first < leaves) {
        pim_hal_read(word_address(2 * first), children, sizeof children);
    }
    uint32_t word = own[first / NODES_A_WORD % 2];
    if ((word | children[0] | children[1]) == 0) {
        return true;
    }
    for (uint32_t node = first; node < first + NODES_A_WORD; node++) {
        uint32_t below = children[2 * node / NODES_A_WORD % 2];
        uint32_t due = parent_state(state_in(below, 2 * node), state_in(below, 2 * node + 1));
        uint32_t state = state_in(word, node);
        bool exists = node != 0 && node < 2 * leaves;
        if (exists ? state != due && (state != NODE_USED || due != NODE_FREE) : state != 0) {
            return false;
        }
    }
    return true;
}

bool pim_buddy_sound(void)
{
    uint32_t leaves = 1u << (pim_buddy.root_shift - pim_front_leaf_shift);
    pim_nodes_flush();
    for (uint32_t first = 0; word_address(first) < pim_buddy.nodes_end; first += NODES_A_WORD) {
        if (!word_sound(first, leaves)) {
            return false;
        }
    }
    return visit_reserved(false);
}
