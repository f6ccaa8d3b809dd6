/* The buddy tree of the paper's designs: two bits a node, in MRAM, in breadth-first order from
 * node 1. This is the stored format.
 *
 * The tree covers a power of two of bytes, and an address belongs to it modulo that span. So every
 * block is aligned to its size in the bank, wherever the heap starts, and the tree is no deeper
 * than the heap's size needs. What the heap does not have is marked as used for ever. */
#ifndef PIM_PAPER_BUDDY_H
#define PIM_PAPER_BUDDY_H

#include "../core/size_class.h"

#define TREE_LOCK (PIM_HAL_LOCKS - 1)
#define NODE_BITS 2u
#define NODES_A_WORD 16u

/* Every node below a free or a used one is stored as free. */
enum { NODE_FREE, NODE_SPLIT, NODE_FULL /* split, with nothing free below */, NODE_USED };

typedef struct {
    uint32_t start; /* blocks lie in [start, start + bytes) */
    uint32_t bytes; /* 0 without a heap */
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

/* Of the smallest power of two that holds `bytes`, which is not 0. */
static inline uint32_t shift_for(uint32_t bytes)
{
    return 32 - pim_hal_clz(bytes - 1);
}

/* ---- For a caller that holds TREE_LOCK or is alone in the allocator ---- */

/* The leftmost free block of 2^shift bytes, or 0. */
uint32_t pim_buddy_take(uint32_t shift);

/* Frees a used block, and merges it with its buddies. */
void pim_buddy_give(buddy_block_t block);

/* The block that holds `address`. */
buddy_block_t pim_buddy_find(uint32_t address);

/* Marks the addresses outside the heap in a tree of zeros. */
void pim_buddy_reserve(void);

/* Whether the nodes agree with each other and with the heap's range. */
bool pim_buddy_sound(void);

/* ---- These take TREE_LOCK themselves ---- */

/* A block for `size` bytes, from 1 to the size of the bank, or 0. */
uint32_t pim_buddy_allocate(uint32_t size);

/* ---- The way to the nodes: buffer.c, software_lru.c or buddy_cache.c ---- */

/* `address` is that of a word between pim_buddy.nodes and pim_buddy.nodes_end. A word is stored
 * only straight after it was loaded. */
uint32_t pim_nodes_load(uint32_t address);
void pim_nodes_store(uint32_t address, uint32_t word);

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

/* With a sound tree. Adopting takes over stored metadata, and writes nothing if it gives false. */
bool pim_front_sound(void);
bool pim_front_adopt(void);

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

/* What pim_free gives for a pointer that the tree does not cover. */
static inline pim_status_t buddy_judge_outsider(__mram_ptr const void *block)
{
    if (block == NULL) {
        return PIM_OK;
    }
    return pim_has_heap() ? PIM_ERR_FOREIGN_POINTER : PIM_ERR_NO_HEAP;
}

#endif
