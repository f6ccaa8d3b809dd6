/* The record of one block, and two containers of them: a queue by age and a map by address. Neither
 * allocates, since the links are in the blocks. */
#ifndef PIM_NATIVE_BLOCK_SETS_H
#define PIM_NATIVE_BLOCK_SETS_H

#include "address.h"
#include "platform/stack.h"

#include <pim_emu.h>

typedef struct {
    uint32_t tasklet; /* PIM_EMU_NO_TASKLET if it was an earlier program */
    pim_stack_t stack;
} pim_block_event_t;

typedef struct pim_block {
    uint32_t offset;
    uint32_t size;   /* what the user may touch */
    uint32_t extent; /* what the allocator gave, red zone included; not 0 */
    bool live;
    pim_block_event_t allocated;
    pim_block_event_t freed;
    struct pim_block *older; /* in its queue */
    struct pim_block *newer;
    struct pim_block *next_in_zone; /* in the map */
} pim_block_t;

/* ---- By age. All zero is an empty queue, and a block is in at most one. ---- */

typedef struct {
    pim_block_t *oldest;
    pim_block_t *newest;
} pim_block_queue_t;

void pim_block_queue_add(pim_block_queue_t *queue, pim_block_t *block);
void pim_block_queue_remove(pim_block_queue_t *queue, pim_block_t *block);

/* ---- By address. Blocks must not overlap. All zero is an empty map. ---- */

#define PIM_BLOCK_ZONE_BYTES 4096u
#define PIM_BLOCK_ZONES (PIM_NATIVE_PLACES / PIM_BLOCK_ZONE_BYTES)

typedef struct {
    pim_block_t *starting[PIM_BLOCK_ZONES]; /* a list of those that start in the zone */
    pim_block_t *entering[PIM_BLOCK_ZONES]; /* the one that reaches it from an earlier zone */
} pim_block_map_t;

void pim_block_map_add(pim_block_map_t *map, pim_block_t *block);

/* The block whose extent holds `offset`, which may be any number, or NULL. */
pim_block_t *pim_block_map_find(const pim_block_map_t *map, uint32_t offset);

/* Takes out every block that overlaps a range of the bank, and gives each to free(). */
void pim_block_map_clear(pim_block_map_t *map, uint32_t offset, uint32_t bytes);

#endif
