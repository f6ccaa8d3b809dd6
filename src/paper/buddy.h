/* The buddy tree of the paper's designs: two bits a node, in MRAM, in breadth-first order from
 * node 1. This is the stored format.
 *
 * The tree covers a power of two of bytes, and an address belongs to it modulo that span. So every
 * block is aligned to its size in the bank, wherever the heap starts, and the tree is no deeper
 * than the heap's size needs. What the heap does not have is marked as used for ever. */
#ifndef PIM_PAPER_BUDDY_H
#define PIM_PAPER_BUDDY_H

#include "../core/door.h"
#include "../core/size_class.h"

#define TREE_LOCK PIM_LOCK_BACK_END
#define NODE_BITS 2u
#define NODE_MASK ((1u << NODE_BITS) - 1)
#define NODES_A_WORD 16u

/* Every node below a free or a used one is stored as free. */
enum { NODE_FREE, NODE_SPLIT, NODE_FULL /* split, with nothing free below */, NODE_USED };

typedef struct {
    uint32_t start; /* blocks lie in [start, start + bytes) */
    uint32_t bytes;
    uint32_t class_limit; /* the largest request that the front end serves */
    uint32_t root_shift;
    uint32_t nodes; /* where they are stored */
    uint32_t nodes_end;
    uint32_t used_bytes;
    uint32_t peak_bytes;
    uint32_t calls;
} buddy_t;

extern PIM_HAL_STATE buddy_t pim_buddy;

/* A free or used node. */
typedef struct {
    uint32_t node;
    uint32_t shift;
    uint32_t state;
} buddy_block_t;

static inline bool buddy_covers(uint32_t address)
{
    return address - pim_buddy.start < pim_buddy.bytes;
}

static inline bool buddy_serves(uint32_t address)
{
    return address - pim_buddy.start < pim_hal_peek(&pim_served.bytes);
}

/* Of the smallest power of two that holds `bytes`, which is not 0. */
static inline uint32_t shift_for(uint32_t bytes)
{
    return 32 - pim_hal_clz(bytes - 1);
}

static inline uint32_t span_mask(void)
{
    return (1u << pim_buddy.root_shift) - 1;
}

static inline uint32_t node_at(uint32_t address, uint32_t shift)
{
    return ((address & span_mask()) | 1u << pim_buddy.root_shift) >> shift;
}

/* Of the word that holds a node, from pim_buddy.nodes. */
static inline uint32_t word_offset(uint32_t node)
{
    return node / NODES_A_WORD * (uint32_t)sizeof(uint32_t);
}

static inline uint32_t state_in(uint32_t word, uint32_t node)
{
    return word >> (node % NODES_A_WORD * NODE_BITS) & NODE_MASK;
}

static inline uint32_t parent_state(uint32_t left, uint32_t right)
{
    if (left >= NODE_FULL && right >= NODE_FULL) {
        return NODE_FULL;
    }
    return left == NODE_FREE && right == NODE_FREE ? NODE_FREE : NODE_SPLIT;
}

static inline void buddy_lock(void)
{
    pim_hal_lock(TREE_LOCK);
    pim_hal_poke(&pim_tree_in_use, 1);
}

static inline void buddy_unlock(void)
{
    pim_hal_store(&pim_tree_in_use, 0);
    pim_hal_unlock(TREE_LOCK);
}

/* ---- For a caller that has locked the tree, or is making or opening the heap ---- */

/* The leftmost free block of 2^shift bytes, or 0. */
uint32_t pim_buddy_take(uint32_t shift);

/* Frees a used block, and merges it with its buddies. */
void pim_buddy_give(buddy_block_t block);

/* Marks the addresses outside the heap in a tree of zeros. */
void pim_buddy_reserve(void);

/* ---- These lock the tree themselves ---- */

/* A block for `size` bytes, from 1 to the size of the bank, or 0. */
uint32_t pim_buddy_allocate(uint32_t size);

/* The next two are for a caller that is alone in the heap. They lock the tree all the same, since
 * reading it changes the cache of its nodes, and a fault must not leave that half done unnoticed.
 */

/* As pim_buddy_find. */
buddy_block_t pim_buddy_survey(uint32_t address);

/* Whether the nodes in MRAM agree with each other and with the heap's range. */
bool pim_buddy_sound(void);

/* ---- With the tree locked: walk.h, in buffer.c, software_lru.c or buddy_cache.c ---- */

/* A free node of 2^wanted bytes, depth first and left first, or 0. */
uint32_t pim_buddy_search(uint32_t wanted);

/* Sets a node, and its ancestors for as long as they change. */
void pim_buddy_settle(uint32_t node, uint32_t state);

/* The block that holds `address`. */
buddy_block_t pim_buddy_find(uint32_t address);

/* For experiments, -DPIM_COUNT_HITS counts the hits and misses of the two software stores. That
 * takes cycles, so time another build. */
#ifdef PIM_COUNT_HITS
extern PIM_HAL_STATE uint32_t pim_store_counts[2];
#define COUNT_LOAD(missed) (pim_store_counts[missed]++)
#else
#define COUNT_LOAD(missed) ((void)0)
#endif

/* Writes every change to MRAM. */
void pim_nodes_flush(void);

/* Forgets what is cached, changes included. */
void pim_nodes_drop(void);

/* ---- The front end: strawman.c or thread_cache.c with thread_cache_audit.c ---- */

extern const uint32_t pim_front_leaf_shift;

/* Its MRAM metadata follows the nodes: this many bytes for each page that the heap touches. */
extern const uint32_t pim_front_bytes_a_page;

/* Sets up its variables for pim_heap, with nothing cached. */
void pim_front_configure(void);
void pim_front_prefill(void);

/* With a sound tree. Adopting takes over stored metadata that is adoptable, and alone writes. */
bool pim_front_sound(void);
bool pim_front_adoptable(void);
void pim_front_adopt(void);

/* Visits the user's blocks inside a used block of the tree, and gives non-zero to stop. */
int pim_front_walk(uint32_t address, uint32_t bytes, pim_visitor_t visit, void *context);

/* Whether `block` starts at `address` and is used; else the error for freeing that address. */
static inline pim_status_t buddy_judge(buddy_block_t block, uint32_t address)
{
    if (block.state == NODE_FREE) {
        return PIM_ERR_DOUBLE_FREE;
    }
    return (address & ((1u << block.shift) - 1)) == 0 ? PIM_OK : PIM_ERR_INVALID_POINTER;
}

#endif
