/* The table of a DPU's blocks. */
#include "state.h"

#include <stdlib.h>

/* So many freed blocks are remembered. A pointer to an older one is still known to dangle. */
#define REMEMBERED_BLOCKS 4096u

static uint32_t take_slot(blocks_t *blocks)
{
    if (blocks->retired_in - blocks->retired_out > REMEMBERED_BLOCKS) {
        return blocks->retired[blocks->retired_out++];
    }
    blocks->slots = pim_room_for_one(blocks->slots, blocks->count, sizeof *blocks->slots);
    blocks->slots[blocks->count].generation = 0;
    return (uint32_t)blocks->count++;
}

static tag_t tag_in(const blocks_t *blocks, size_t slot)
{
    return blocks->slots[slot].generation * TAG_SLOTS + (tag_t)slot;
}

tag_t pim_blocks_enter(check_t *check, object_t block)
{
    blocks_t *blocks = &check->blocks;
    if (blocks->count == TAG_SLOTS) {
        return TAG_NONE;
    }
    uint32_t slot = take_slot(blocks);
    block.generation = (uint8_t)(blocks->slots[slot].generation % (TAG_GENERATIONS - 1) + 1);
    blocks->slots[slot] = block;
    tag_t tag = tag_in(blocks, slot);
    if (block.state == NEVER_MADE) {
        pim_blocks_retire(check, tag);
    } else {
        pim_blocks_revive(check, tag);
    }
    return tag;
}

void pim_blocks_release_one(check_t *check, tag_t tag, event_t event)
{
    object_t *block = block_of(check, tag);
    block->state = event.deed != DID_NOTHING ? FREED : FORGOTTEN;
    block->freed = event;
    *pim_map_at(&check->blocks.by_start, block->start, 0) = TAG_NONE;
}

void pim_blocks_revive(check_t *check, tag_t tag)
{
    object_t *block = block_of(check, tag);
    tag_t *at_start = pim_map_at(&check->blocks.by_start, block->start, 0);
    if (*at_start != TAG_NONE) {
        block_of(check, *at_start)->state = FORGOTTEN; /* it went in a way that was not seen */
    }
    *at_start = tag;
    block->state = LIVE;
}

void pim_blocks_retire(check_t *check, tag_t tag)
{
    blocks_t *blocks = &check->blocks;
    size_t waiting = blocks->retired_in - blocks->retired_out;
    if (blocks->retired_out > waiting) {
        for (size_t index = 0; index < waiting; index++) {
            blocks->retired[index] = blocks->retired[blocks->retired_out + index];
        }
        blocks->retired_in = waiting;
        blocks->retired_out = 0;
    }
    blocks->retired = pim_room_for_one(blocks->retired, blocks->retired_in, sizeof(uint32_t));
    blocks->retired[blocks->retired_in++] = tag % TAG_SLOTS;
}

void pim_blocks_end_pools(check_t *check, object_kind_t kind, uint32_t base, uint32_t bytes,
                          event_t event)
{
    const blocks_t *blocks = &check->blocks;
    for (size_t slot = 0; slot < blocks->count; slot++) {
        const object_t *block = &blocks->slots[slot];
        if (block->kind != kind || block->state != LIVE || block->pool - base >= bytes) {
            continue;
        }
        pim_blocks_release_one(check, tag_in(blocks, slot), event);
        /* In MRAM a tag without its slot means a freed block, which a forgotten one may not be. */
        if (block->state == FREED || kind == WRAM_BLOCK) {
            pim_blocks_retire(check, tag_in(blocks, slot));
        }
    }
}

void pim_blocks_end_nested(check_t *check, tag_t tag, event_t event)
{
    const object_t *outer = block_of(check, tag);
    if (outer->kind == HOST_BLOCK && check->heap - outer->start < outer->bytes) {
        pim_blocks_end_pools(check, HEAP_BLOCK, check->heap, 1, event);
    }
    for (size_t index = 0; index < check->slab_count; index++) {
        if (check->slabs[index].base - outer->start < outer->bytes) {
            pim_blocks_end_pools(check, SLAB_NODE, check->slabs[index].base, 1, event);
        }
    }
}

void pim_blocks_keep(check_t *check, uint32_t pool)
{
    for (size_t slot = 0; slot < check->blocks.count; slot++) {
        object_t *block = &check->blocks.slots[slot];
        block->kept |= pool == ALL_POOLS || block->pool == pool;
    }
}

void pim_blocks_free_table(blocks_t *blocks)
{
    free(blocks->slots);
    free(blocks->retired);
    pim_map_free(&blocks->by_start);
}
