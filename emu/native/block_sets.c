#include "block_sets.h"

#include <stdlib.h>

void pim_block_queue_add(pim_block_queue_t *queue, pim_block_t *block)
{
    block->older = queue->newest;
    block->newer = NULL;
    if (queue->newest != NULL) {
        queue->newest->newer = block;
    } else {
        queue->oldest = block;
    }
    queue->newest = block;
}

void pim_block_queue_remove(pim_block_queue_t *queue, pim_block_t *block)
{
    if (block->older != NULL) {
        block->older->newer = block->newer;
    } else {
        queue->oldest = block->newer;
    }
    if (block->newer != NULL) {
        block->newer->older = block->older;
    } else {
        queue->newest = block->older;
    }
}

static uint32_t zone_of(uint32_t offset)
{
    return offset / PIM_BLOCK_ZONE_BYTES;
}

static bool overlaps(const pim_block_t *block, uint32_t offset, uint32_t bytes)
{
    return block->offset < offset + bytes && offset < block->offset + block->extent;
}

/* Sets the `entering` of every zone that the block reaches after the one in which it starts. */
static void set_entering(pim_block_map_t *map, const pim_block_t *block, pim_block_t *value)
{
    uint32_t last = zone_of(block->offset + block->extent - 1);
    for (uint32_t zone = zone_of(block->offset) + 1; zone <= last; zone++) {
        map->entering[zone] = value;
    }
}

void pim_block_map_add(pim_block_map_t *map, pim_block_t *block)
{
    block->next_in_zone = map->starting[zone_of(block->offset)];
    map->starting[zone_of(block->offset)] = block;
    set_entering(map, block, block);
}

pim_block_t *pim_block_map_find(const pim_block_map_t *map, uint32_t offset)
{
    if (offset >= PIM_NATIVE_PLACES) {
        return NULL;
    }
    pim_block_t *block = map->entering[zone_of(offset)];
    if (block != NULL && overlaps(block, offset, 1)) {
        return block;
    }
    block = map->starting[zone_of(offset)];
    while (block != NULL && !overlaps(block, offset, 1)) {
        block = block->next_in_zone;
    }
    return block;
}

static void clear_starting_in(pim_block_map_t *map, uint32_t zone, uint32_t offset, uint32_t bytes)
{
    for (pim_block_t **link = &map->starting[zone]; *link != NULL;) {
        pim_block_t *block = *link;
        if (overlaps(block, offset, bytes)) {
            *link = block->next_in_zone;
            set_entering(map, block, NULL);
            free(block);
        } else {
            link = &block->next_in_zone;
        }
    }
}

void pim_block_map_clear(pim_block_map_t *map, uint32_t offset, uint32_t bytes)
{
    if (bytes == 0) {
        return;
    }
    const pim_block_t *from_before = map->entering[zone_of(offset)];
    if (from_before != NULL) {
        clear_starting_in(map, zone_of(from_before->offset), offset, bytes);
    }
    for (uint32_t zone = zone_of(offset); zone <= zone_of(offset + bytes - 1); zone++) {
        clear_starting_in(map, zone, offset, bytes);
    }
}
