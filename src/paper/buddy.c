#include "buddy.h"

PIM_HAL_STATE buddy_t pim_buddy;

#ifdef PIM_COUNT_HITS
PIM_HAL_STATE uint32_t pim_store_counts[2];
#endif

static uint32_t word_address(uint32_t node)
{
    return pim_buddy.nodes + word_offset(node);
}

uint32_t pim_buddy_take(uint32_t shift)
{
    pim_buddy.calls++;
    uint32_t node = shift < pim_buddy.root_shift ? pim_buddy_search(shift) : 0;
    if (node == 0) {
        return 0;
    }
    pim_buddy_settle(node, NODE_USED);
    pim_buddy.used_bytes += 1u << shift;
    if (pim_buddy.used_bytes > pim_buddy.peak_bytes) {
        pim_buddy.peak_bytes = pim_buddy.used_bytes;
    }
    return pim_buddy.start + (((node << shift) - pim_buddy.start) & span_mask());
}

uint32_t pim_buddy_allocate(uint32_t size)
{
    uint32_t shift = shift_for(size);
    shift = shift > pim_front_leaf_shift ? shift : pim_front_leaf_shift;
    buddy_lock();
    uint32_t block = pim_buddy_take(shift);
    buddy_unlock();
    return block;
}

void pim_buddy_give(buddy_block_t block)
{
    pim_buddy_settle(block.node, NODE_FREE);
    pim_buddy.used_bytes -= 1u << block.shift;
}

PIM_HAL_NOINLINE buddy_block_t pim_buddy_survey(uint32_t address)
{
    buddy_lock();
    buddy_block_t block = pim_buddy_find(address);
    buddy_unlock();
    return block;
}

/* Goes over the addresses outside the heap in the fewest aligned blocks, to mark them or to see
 * whether they are marked. */
static PIM_HAL_SMALL bool visit_reserved(bool mark)
{
    uint32_t end = pim_buddy.start + span_mask() + 1;
    for (uint32_t address = pim_buddy.start + pim_buddy.bytes; address != end;) {
        uint32_t alignment = pim_hal_popcount(~address & (address - 1));
        uint32_t shift = pim_min(alignment, 31 - pim_hal_clz(end - address));
        if (mark) {
            pim_buddy_settle(node_at(address, shift), NODE_USED);
        } else {
            buddy_block_t block = pim_buddy_find(address);
            if (block.state != NODE_USED || block.shift != shift) {
                return false;
            }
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

PIM_HAL_SMALL bool pim_buddy_sound(void)
{
    uint32_t leaves = 1u << (pim_buddy.root_shift - pim_front_leaf_shift);
    bool sound = true;
    buddy_lock();
    pim_nodes_flush();
    pim_nodes_drop(); /* so that all of a check sees what MRAM holds */
    for (uint32_t first = 0; sound && word_address(first) < pim_buddy.nodes_end;
         first += NODES_A_WORD) {
        sound = word_sound(first, leaves);
    }
    sound = sound && visit_reserved(false);
    buddy_unlock();
    return sound;
}
