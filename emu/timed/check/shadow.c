/* The shadows of WRAM and MRAM, by pages. A page costs memory only while a launch uses it, or while
 * it holds tags or is partly written. */
#include "state.h"

#include <stdlib.h>
#include <string.h>

/* A replay starts with every byte clean, since it looks only for races. */
static page_t *page_at(check_t *check, uint32_t address)
{
    page_t **page = &check->pages[page_number(address)];
    if (*page == NULL) {
        *page = pim_zalloc(1, sizeof **page);
        (*page)->written = check->is_replay;
    }
    return *page;
}

static shadow_t plain(bool written)
{
    return written ? SHADOW_CLEAN : SHADOW_UNWRITTEN;
}

static shadow_t *shadows_of(page_t *page)
{
    if (page->shadows == NULL) {
        page->shadows = pim_regrow(NULL, PAGE_WORDS, sizeof *page->shadows);
        for (uint32_t word = 0; word < PAGE_WORDS; word++) {
            page->shadows[word] = plain(page->written);
        }
    }
    return page->shadows;
}

static void make_plain(page_t *page, bool written)
{
    free(page->shadows);
    page->shadows = NULL;
    page->written = written;
}

page_t *pim_shadow_open(check_t *check, uint32_t address)
{
    page_t *page = page_at(check, address);
    open_page_t *open = pim_zalloc(1, sizeof *open);
    open->address = address - address % PAGE_BYTES;
    memcpy(open->at_launch, memory_at(check->dpu, open->address),
           page_length(check->dpu, open->address));
    open->has_suspects =
        check->is_replay && pim_map_get(&check->suspects->pages, page_number(address), 0) != 0;
    open->next = check->launch->open_pages;
    check->launch->open_pages = page->open = open;
    (void)shadows_of(page);
    return page;
}

open_page_t *pim_shadow_close(check_t *check)
{
    for (open_page_t *open = check->launch->open_pages; open != NULL; open = open->next) {
        page_t *page = check->pages[page_number(open->address)];
        shadow_t first = page->shadows[0];
        bool all_alike =
            memcmp(page->shadows, page->shadows + 1, (PAGE_WORDS - 1) * sizeof first) == 0;
        if (all_alike && first.tag == 0 && (first.doubts == 0 || first.doubts == ALL_BITS)) {
            make_plain(page, first.doubts == 0);
        }
        page->open = NULL;
        free(open->byte_writes);
    }
    return check->launch->open_pages;
}

shadow_t pim_shadow_get(const check_t *check, uint32_t address)
{
    const page_t *page = check->pages[page_number(address)];
    if (page == NULL) {
        return plain(check->is_replay);
    }
    return page->shadows != NULL ? page->shadows[word_in_page(address)] : plain(page->written);
}

void pim_shadow_set(check_t *check, uint32_t address, shadow_t shadow)
{
    shadows_of(page_at(check, address))[word_in_page(address)] = shadow;
}

static void fill_in_page(page_t *page, uint32_t address, uint32_t bytes, bool written)
{
    if (bytes == PAGE_BYTES && page->open == NULL) {
        make_plain(page, written);
    } else if (page->shadows != NULL || page->written != written) {
        shadow_t *shadow = shadows_of(page) + word_in_page(address);
        for (shadow_t *end = shadow + bytes / SHADOW_BYTES; shadow != end; shadow++) {
            *shadow = plain(written);
        }
    }
}

void pim_shadow_fill(check_t *check, uint32_t address, uint32_t bytes, bool written)
{
    uint32_t end = (address + bytes + (written ? SHADOW_BYTES - 1 : 0)) & ~(SHADOW_BYTES - 1);
    address = (address + (written ? 0 : SHADOW_BYTES - 1)) & ~(SHADOW_BYTES - 1);
    for (uint32_t step; address < end; address += step) {
        step = PAGE_BYTES - address % PAGE_BYTES;
        step = step < end - address ? step : end - address;
        fill_in_page(page_at(check, address), address, step, written || check->is_replay);
    }
}

void pim_shadow_forget_variables(check_t *check)
{
    for (uint32_t number = 0; number < MRAM_PAGES; number++) {
        shadow_t *shadows = check->pages[number] != NULL ? check->pages[number]->shadows : NULL;
        for (uint32_t word = 0; shadows != NULL && word < PAGE_WORDS; word++) {
            if (tag_of(shadows[word]) >= TAG_VARIABLES && shadows[word].tag < TAG_SLOTS) {
                shadows[word].tag = TAG_MIXED;
            }
        }
    }
}

void pim_shadow_free(check_t *check)
{
    for (uint32_t number = 0; number < MRAM_PAGES + WRAM_PAGES; number++) {
        if (check->pages[number] != NULL) {
            free(check->pages[number]->shadows);
            free(check->pages[number]);
        }
    }
    free(check->pages);
}
