/* A leak is a block that no pointer reaches. The search starts from all memory outside the blocks,
 * but for the stacks, which are dead, and the allocators' own records. A word points to the block
 * whose tag it has, and to the one that its value lies in. */
#include "state.h"

#include <stdlib.h>

typedef struct {
    check_t *check;
    object_t **candidates; /* by address. One that is reached becomes `kept` */
    size_t count;
    object_t **unsearched;
    size_t unsearched_count;
} search_t;

static bool is_candidate(const object_t *block)
{
    return (block->kind == HEAP_BLOCK || block->kind == SLAB_NODE) && block->state == LIVE &&
           !block->kept;
}

static int by_address(const void *a, const void *b)
{
    uint32_t first = (*(object_t *const *)a)->start;
    uint32_t second = (*(object_t *const *)b)->start;
    return (first > second) - (first < second);
}

/* A block that holds a slab's nodes is searched like the memory around it. */
static void list_candidates(search_t *search)
{
    blocks_t *blocks = &search->check->blocks;
    object_t **list = search->candidates = pim_zalloc(blocks->count, sizeof(object_t *));
    size_t count = 0;
    for (size_t slot = 0; slot < blocks->count; slot++) {
        if (is_candidate(&blocks->slots[slot])) {
            list[count++] = &blocks->slots[slot];
        }
    }
    qsort(list, count, sizeof(object_t *), by_address);
    for (size_t index = 0; index < count; index++) {
        if (index + 1 < count && list[index + 1]->start - list[index]->start < list[index]->bytes) {
            list[index]->kept = true;
        } else {
            list[search->count++] = list[index];
        }
    }
}

static object_t *candidate_holding(const search_t *search, uint32_t address)
{
    size_t low = 0;
    for (size_t high = search->count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        if (search->candidates[middle]->start <= address) {
            low = middle;
        } else {
            high = middle;
        }
    }
    object_t *block = search->candidates[low];
    return address - block->start < block->bytes ? block : NULL;
}

static void reach(search_t *search, object_t *block)
{
    if (block != NULL && is_candidate(block)) {
        block->kept = true;
        search->unsearched[search->unsearched_count++] = block;
    }
}

static void search_range(search_t *search, uint32_t address, uint32_t end)
{
    check_t *check = search->check;
    while (address < end) {
        const page_t *page = check->pages[page_number(address)];
        if (page == NULL || (page->shadows == NULL && !page->written)) {
            address += PAGE_BYTES - address % PAGE_BYTES;
            continue;
        }
        shadow_t shadow = pim_shadow_get(check, address);
        if (shadow.doubts != ALL_BITS && tag_of(shadow) != TAG_INERT) {
            reach(search, block_of(check, tag_of(shadow)));
            reach(search, candidate_holding(search, word_at(check->dpu, address)));
        }
        address += SHADOW_BYTES;
    }
}

static void search_all(search_t *search)
{
    const known_t *known = search->check->known;
    search_range(search, PIM_ABI_WRAM_BASE, PIM_ABI_WRAM_BASE + known->program->variable_bytes);
    if (known->wram_heap >= PIM_ABI_WRAM_BASE) {
        search_range(search, known->wram_heap, PIM_ABI_WRAM_BASE + search->check->dpu->wram_bytes);
    }
    uint32_t gap = 0;
    for (size_t index = 0; index < search->count; index++) {
        const object_t *block = search->candidates[index];
        search_range(search, gap, block->start);
        gap = block->start + block->bytes + (0 - block->bytes) % SHADOW_BYTES;
    }
    search_range(search, gap, PIM_BANK_BYTES);
    while (search->unsearched_count != 0) {
        const object_t *block = search->unsearched[--search->unsearched_count];
        search_range(search, block->start, block->start + block->bytes);
    }
}

/* One finding for each place that allocated some. */
static void report_unreached(const search_t *search)
{
    finding_t *leaks = pim_zalloc(1, sizeof *leaks);
    size_t count = 0;
    pim_map_t numbers = {0};
    for (size_t index = 0; index < search->count; index++) {
        const object_t *block = search->candidates[index];
        if (block->kept) {
            continue;
        }
        uint32_t *number = pim_map_at(&numbers, block->allocated.context, block->allocated.pc);
        if (*number == 0) {
            leaks = pim_room_for_one(leaks, count, sizeof *leaks);
            leaks[count++] =
                (finding_t){.kind = FOUND_LEAK, .event = block->allocated, .address = block->start};
            *number = (uint32_t)count;
        }
        leaks[*number - 1].bytes += block->bytes;
        leaks[*number - 1].number++;
    }
    for (size_t index = 0; index < count; index++) {
        pim_journal_find(search->check, &leaks[index]);
    }
    free(leaks);
    pim_map_free(&numbers);
}

/* Each block is judged once, at the end of the program that allocated it. */
void pim_leaks_find(check_t *check)
{
    if (check->known != NULL && check->known->is_standin) {
        search_t search = {.check = check};
        list_candidates(&search);
        search.unsearched = pim_zalloc(check->blocks.count, sizeof(object_t *));
        if (search.count != 0) {
            search_all(&search);
            report_unreached(&search);
        }
        free(search.candidates);
        free(search.unsearched);
    }
    pim_blocks_keep(check, ALL_POOLS);
}
