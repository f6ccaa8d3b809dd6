#include "blocks.h"

#include "platform/sanitizers.h"

#include <stdlib.h>

static void forbid(const pim_blocks_t *blocks, uint32_t offset, uint32_t bytes)
{
    PIM_IF_LINKED(asan_poison, pim_native_memory_at(blocks->dpu, offset), bytes);
}

static void allow(const pim_blocks_t *blocks, uint32_t offset, uint32_t bytes)
{
    PIM_IF_LINKED(asan_unpoison, pim_native_memory_at(blocks->dpu, offset), bytes);
}

static pim_block_t *live_at(const pim_blocks_t *blocks, uint32_t offset)
{
    pim_block_t *block = pim_block_map_find(&blocks->by_address, offset);
    return block != NULL && block->live && block->offset == offset ? block : NULL;
}

static void empty_lists(pim_blocks_t *blocks)
{
    blocks->live = (pim_block_queue_t){0};
    blocks->quarantine = (pim_block_queue_t){0};
    blocks->quarantined_bytes = 0;
}

static pim_block_event_t happening_now(void)
{
    return (pim_block_event_t){.tasklet = pim_emu_tasklet(), .stack = pim_stack_capture()};
}

pim_blocks_t *pim_blocks_create(pim_emu_t *dpu)
{
    pim_blocks_t *blocks = calloc(1, sizeof *blocks);
    if (blocks != NULL) {
        blocks->dpu = dpu;
        pim_os_mutex_init(&blocks->lock);
    }
    return blocks;
}

static void poison_all_but_live(const pim_blocks_t *blocks)
{
    forbid(blocks, blocks->heap_start, blocks->heap_bytes);
    for (pim_block_t *block = blocks->live.oldest; block; block = block->newer) {
        allow(blocks, block->offset, block->size);
    }
}

void pim_blocks_lift_poison(const pim_blocks_t *blocks)
{
    for (; blocks != NULL; blocks = pim_blocks_next(blocks)) {
        allow(blocks, blocks->heap_start, blocks->heap_bytes);
    }
}

void pim_blocks_restore_poison(const pim_blocks_t *blocks)
{
    for (; blocks != NULL; blocks = pim_blocks_next(blocks)) {
        poison_all_but_live(blocks);
    }
}

static void set_range(pim_blocks_t *blocks, uint32_t start, uint32_t bytes)
{
    pim_os_lock(&blocks->lock);
    pim_block_map_clear(&blocks->by_address, blocks->heap_start, blocks->heap_bytes);
    empty_lists(blocks);
    allow(blocks, blocks->heap_start, blocks->heap_bytes);
    blocks->heap_start = start;
    blocks->heap_bytes = bytes;
    poison_all_but_live(blocks);
    pim_os_unlock(&blocks->lock);
}

void pim_blocks_destroy(pim_blocks_t *blocks)
{
    if (blocks != NULL) {
        set_range(blocks, 0, 0);
        pim_os_mutex_destroy(&blocks->lock);
        free(blocks);
    }
}

bool pim_blocks_guards(pim_blocks_t *blocks, uint32_t offset, uint32_t bytes)
{
    pim_os_lock(&blocks->lock);
    bool overlap = bytes != 0 && offset < blocks->heap_start + blocks->heap_bytes &&
                   blocks->heap_start < offset + bytes;
    pim_os_unlock(&blocks->lock);
    return overlap;
}

void pim_blocks_end_slabs(pim_emu_t *dpu, uint32_t offset, uint32_t bytes)
{
    for (pim_blocks_t *slab = pim_blocks_next(dpu->blocks); slab; slab = pim_blocks_next(slab)) {
        if (pim_blocks_guards(slab, offset, bytes)) {
            set_range(slab, 0, 0);
        }
    }
}

void pim_blocks_set_heap(pim_blocks_t *blocks, uint32_t start, uint32_t bytes)
{
    pim_blocks_end_slabs(blocks->dpu, start, bytes);
    set_range(blocks, start, bytes);
}

static void insert(pim_blocks_t *blocks, pim_block_t record)
{
    pim_block_t *block = malloc(sizeof *block);
    if (block == NULL) {
        PIM_NATIVE_FAULT("the host has no memory to record another block");
    }
    *block = record;
    block->live = true;
    pim_os_lock(&blocks->lock);
    pim_block_map_clear(&blocks->by_address, block->offset, block->extent);
    pim_block_map_add(&blocks->by_address, block);
    pim_block_queue_add(&blocks->live, block);
    allow(blocks, block->offset, block->size);
    pim_os_unlock(&blocks->lock);
}

void pim_blocks_add(pim_blocks_t *blocks, uint32_t offset, uint32_t size, uint32_t extent)
{
    insert(blocks, (pim_block_t){
                       .offset = offset,
                       .size = size,
                       .extent = extent,
                       .allocated = happening_now(),
                   });
}

void pim_blocks_inherit(pim_blocks_t *blocks, uint32_t offset, uint32_t extent)
{
    insert(blocks, (pim_block_t){
                       .offset = offset,
                       .size = extent,
                       .extent = extent,
                       .allocated.tasklet = PIM_EMU_NO_TASKLET,
                   });
}

uint32_t pim_blocks_widen(pim_blocks_t *blocks, uint32_t offset)
{
    uint32_t size = 0;
    pim_os_lock(&blocks->lock);
    pim_block_t *block = live_at(blocks, offset);
    if (block != NULL) {
        size = block->size = pim_native_whole_words(block->size);
        allow(blocks, offset, size);
    }
    pim_os_unlock(&blocks->lock);
    return size;
}

static void mark_freed(const pim_blocks_t *blocks, pim_block_t *block, pim_block_event_t event)
{
    block->live = false;
    block->freed = event;
    if (blocks == blocks->dpu->blocks) {
        pim_blocks_end_slabs(blocks->dpu, block->offset, block->extent);
    }
    forbid(blocks, block->offset, block->extent);
}

bool pim_blocks_free(pim_blocks_t *blocks, uint32_t offset, bool quarantine)
{
    pim_block_event_t event = happening_now();
    pim_os_lock(&blocks->lock);
    pim_block_t *block = live_at(blocks, offset);
    if (block != NULL) {
        mark_freed(blocks, block, event);
        pim_block_queue_remove(&blocks->live, block);
        if (quarantine) {
            pim_block_queue_add(&blocks->quarantine, block);
            blocks->quarantined_bytes += block->extent;
        }
    }
    pim_os_unlock(&blocks->lock);
    return block != NULL;
}

void pim_blocks_free_all(pim_blocks_t *blocks)
{
    pim_block_event_t event = happening_now();
    pim_os_lock(&blocks->lock);
    for (pim_block_t *block = blocks->live.oldest; block; block = block->newer) {
        mark_freed(blocks, block, event);
    }
    empty_lists(blocks);
    pim_os_unlock(&blocks->lock);
}

uint32_t pim_blocks_release(pim_blocks_t *blocks, uint32_t keep_bytes)
{
    uint32_t offset = 0;
    pim_os_lock(&blocks->lock);
    if (blocks->quarantined_bytes > keep_bytes) {
        pim_block_t *oldest = blocks->quarantine.oldest;
        pim_block_queue_remove(&blocks->quarantine, oldest);
        blocks->quarantined_bytes -= oldest->extent;
        offset = oldest->offset;
    }
    pim_os_unlock(&blocks->lock);
    return offset;
}

bool pim_blocks_find(pim_blocks_t *blocks, uint32_t offset, pim_block_t *copy)
{
    pim_os_lock(&blocks->lock);
    const pim_block_t *block = pim_block_map_find(&blocks->by_address, offset);
    if (block != NULL) {
        *copy = *block;
    }
    pim_os_unlock(&blocks->lock);
    return block != NULL;
}
