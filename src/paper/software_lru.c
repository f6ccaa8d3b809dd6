/* `sw-lru`: the nodes behind 64 bytes of WRAM, in lines of one DMA word that are replaced least
 * recently used first. */
#include "buddy.h"

#define LINES 8u

const uint32_t pim_design_id = PIM_DESIGN_SW_LRU;

typedef struct line {
    PIM_HAL_DMA_ALIGNED uint32_t words[2];
    uint32_t address; /* 0: empty */
    bool dirty;
    struct line *older;
} line_t;

static PIM_HAL_STATE line_t lines[LINES];
static PIM_HAL_STATE line_t *newest;

static void clean(line_t *line)
{
    if (line->dirty) {
        pim_hal_write(line->words, line->address, sizeof line->words);
        line->dirty = false;
    }
}

void pim_nodes_flush(void)
{
    for (line_t *line = newest; line != NULL; line = line->older) {
        clean(line);
    }
}

void pim_nodes_drop(void)
{
    newest = NULL;
    for (line_t *line = lines; line != lines + LINES; line++) {
        *line = (line_t){.older = newest};
        newest = line;
    }
}

/* Searches from the newest line, so a search that fails ends at the one to replace. */
uint32_t pim_nodes_load(uint32_t address)
{
    uint32_t wanted = address & ~(PIM_GRAIN_BYTES - 1);
    line_t **link = &newest;
    while ((*link)->address != wanted && (*link)->older != NULL) {
        link = &(*link)->older;
    }
    line_t *line = *link;
    *link = line->older;
    line->older = newest;
    newest = line;
    COUNT_LOAD(line->address != wanted);
    if (line->address != wanted) {
        clean(line);
        line->address = wanted;
        pim_hal_read(wanted, line->words, sizeof line->words);
    }
    return line->words[address / sizeof(uint32_t) % 2];
}

void pim_nodes_store(uint32_t address, uint32_t word)
{
    newest->words[address / sizeof(uint32_t) % 2] = word;
    newest->dirty = true;
}
