/* Listing the blocks that are still live, by where they were allocated. */
#include "blocks.h"

#include "device/wording.h"

#include <stdlib.h>
#include <string.h>

#define LEAK_STACK_BYTES 4096u

static bool same_origin(const pim_block_t *a, const pim_block_t *b)
{
    return memcmp(&a->allocated.stack, &b->allocated.stack, sizeof a->allocated.stack) == 0;
}

/* The live blocks from one line of the source. */
typedef struct leak {
    uint32_t count;
    uint32_t bytes;
    uint32_t first; /* the offset of the oldest */
    char origin[LEAK_STACK_BYTES];
    struct leak *next;
} leak_t;

/* Finds or adds the leak that the block belongs to, or gives NULL if the host has no memory. Stacks
 * are compared as text, because a compiler may make several calls of one line. */
static leak_t *leak_of(leak_t **leaks, const pim_block_t *block)
{
    char origin[LEAK_STACK_BYTES] = " by an earlier program";
    if (block->allocated.tasklet != PIM_EMU_NO_TASKLET) {
        pim_stack_describe(&block->allocated.stack, origin, sizeof origin);
    }
    while (*leaks != NULL && (*origin == '\0' || strcmp((*leaks)->origin, origin) != 0)) {
        leaks = &(*leaks)->next;
    }
    if (*leaks == NULL && (*leaks = calloc(1, sizeof **leaks)) != NULL) {
        (*leaks)->first = block->offset;
        memcpy((*leaks)->origin, origin, sizeof origin);
    }
    return *leaks;
}

/* Adds to the leak every live block that has the same stack as the oldest one, and moves those
 * blocks to `counted`. */
static void count_group(pim_blocks_t *blocks, pim_block_queue_t *counted, leak_t *leak)
{
    const pim_block_t *oldest = blocks->live.oldest;
    for (pim_block_t *block = blocks->live.oldest, *next; block != NULL; block = next) {
        next = block->newer;
        if (same_origin(block, oldest)) {
            leak->count++;
            leak->bytes += block->size;
            pim_block_queue_remove(&blocks->live, block);
            pim_block_queue_add(counted, block);
        }
    }
}

static void list_leaks(pim_blocks_t *blocks, FILE *out)
{
    pim_block_queue_t counted = {0};
    leak_t *leaks = NULL;
    while (blocks->live.oldest != NULL) {
        leak_t *leak = leak_of(&leaks, blocks->live.oldest);
        if (leak == NULL) {
            PIM_NATIVE_FAULT("the host has no memory to list the leaks");
        }
        count_group(blocks, &counted, leak);
    }
    blocks->live = counted;
    for (leak_t *next; leaks != NULL; leaks = next) {
        pim_error_t line = {""};
        pim_word_leak(&line, leaks->bytes, leaks->count, leaks->first);
        (void)fprintf(out, "%s%s\n", line.text, leaks->origin);
        next = leaks->next;
        free(leaks);
    }
}

void pim_blocks_list_leaks(pim_blocks_t *blocks, FILE *out)
{
    for (; blocks != NULL; blocks = pim_blocks_next(blocks)) {
        list_leaks(blocks, out);
    }
}
