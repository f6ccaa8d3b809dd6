#include "blocks.h"

#include "platform/sanitizers.h"

#include <search.h>
#include <stdlib.h>

static void forbid(const pim_blocks_t *blocks, uint32_t offset, uint32_t bytes)
{
    PIM_IF_LINKED(asan_poison, (void *)(blocks->dpu->origin + offset), bytes);
}

static void allow(const pim_blocks_t *blocks, uint32_t offset, uint32_t bytes)
{
    PIM_IF_LINKED(asan_unpoison, (void *)(blocks->dpu->origin + offset), bytes);
}

/* Ranges that overlap are equal, so a search finds any block that touches the key. */
static int compare_ranges(const void *left, const void *right)
{
    const pim_block_t *a = left;
    const pim_block_t *b = right;
    return (a->offset >= b->offset + b->extent) - (b->offset >= a->offset + a->extent);
}

static pim_block_t *overlapping(const pim_blocks_t *blocks, uint32_t offset, uint32_t bytes)
{
    pim_block_t key = {.offset = offset, .extent = bytes};
    pim_block_t **found = tfind(&key, &blocks->by_address, compare_ranges);
    return found != NULL ? *found : NULL;
}

static pim_block_t *live_at(const pim_blocks_t *blocks, uint32_t offset)
{
    pim_block_t *block = offset < PIM_EMU_MRAM_BYTES ? overlapping(blocks, offset, 1) : NULL;
    return block != NULL && block->live && block->offset == offset ? block : NULL;
}

static void forget_range(pim_blocks_t *blocks, uint32_t offset, uint32_t bytes)
{
    pim_block_t *block;
    while ((block = overlapping(blocks, offset, bytes)) != NULL) {
        (void)tdelete(block, &blocks->by_address, compare_ranges);
        free(block);
    }
}

static void empty_lists(pim_blocks_t *blocks)
{
    TAILQ_INIT(&blocks->live);
    TAILQ_INIT(&blocks->quarantine);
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
        empty_lists(blocks);
    }
    return blocks;
}

void pim_blocks_destroy(pim_blocks_t *blocks)
{
    if (blocks != NULL) {
        pim_blocks_set_heap(blocks, 0, 0);
        pim_os_mutex_destroy(&blocks->lock);
        free(blocks);
    }
}

void pim_blocks_lift_poison(const pim_blocks_t *blocks)
{
    allow(blocks, blocks->heap_start, blocks->heap_bytes);
}

void pim_blocks_restore_poison(const pim_blocks_t *blocks)
{
    forbid(blocks, blocks->heap_start, blocks->heap_bytes);
    for (pim_block_t *block = TAILQ_FIRST(&blocks->live); block; block = TAILQ_NEXT(block, link)) {
        allow(blocks, block->offset, block->size);
    }
}

void pim_blocks_set_heap(pim_blocks_t *blocks, uint32_t start, uint32_t bytes)
{
    pim_os_lock(&blocks->lock);
    forget_range(blocks, 0, PIM_EMU_MRAM_BYTES);
    empty_lists(blocks);
    pim_blocks_lift_poison(blocks);
    blocks->heap_start = start;
    blocks->heap_bytes = bytes;
    pim_blocks_restore_poison(blocks);
    pim_os_unlock(&blocks->lock);
}

static void insert(pim_blocks_t *blocks, pim_block_t record)
{
    pim_block_t *block = malloc(sizeof *block);
    bool stored = false;
    if (block != NULL) {
        *block = record;
        block->live = true;
        pim_os_lock(&blocks->lock);
        forget_range(blocks, block->offset, block->extent);
        stored = tsearch(block, &blocks->by_address, compare_ranges) != NULL;
        if (stored) {
            TAILQ_INSERT_TAIL(&blocks->live, block, link);
            allow(blocks, block->offset, block->size);
        }
        pim_os_unlock(&blocks->lock);
    }
    if (!stored) {
        free(block);
        PIM_NATIVE_FAULT("the host has no memory to record another block");
    }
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
    forbid(blocks, block->offset, block->extent);
}

bool pim_blocks_free(pim_blocks_t *blocks, uint32_t offset, bool quarantine)
{
    pim_block_event_t event = happening_now();
    pim_os_lock(&blocks->lock);
    pim_block_t *block = live_at(blocks, offset);
    if (block != NULL) {
        mark_freed(blocks, block, event);
        TAILQ_REMOVE(&blocks->live, block, link);
        if (quarantine) {
            TAILQ_INSERT_TAIL(&blocks->quarantine, block, link);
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
    for (pim_block_t *block = TAILQ_FIRST(&blocks->live); block; block = TAILQ_NEXT(block, link)) {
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
        pim_block_t *oldest = TAILQ_FIRST(&blocks->quarantine);
        TAILQ_REMOVE(&blocks->quarantine, oldest, link);
        blocks->quarantined_bytes -= oldest->extent;
        offset = oldest->offset;
    }
    pim_os_unlock(&blocks->lock);
    return offset;
}

bool pim_blocks_find(pim_blocks_t *blocks, uint32_t offset, pim_block_t *copy)
{
    pim_os_lock(&blocks->lock);
    const pim_block_t *block = offset < PIM_EMU_MRAM_BYTES ? overlapping(blocks, offset, 1) : NULL;
    if (block != NULL) {
        *copy = *block;
    }
    pim_os_unlock(&blocks->lock);
    return block != NULL;
}
