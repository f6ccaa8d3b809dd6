/* `sw-lru`: the nodes behind 64 bytes of WRAM, in lines of one DMA word that are replaced least
 * recently used first. */
#include "walk.h"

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

PIM_HAL_SMALL void pim_nodes_drop(void)
{
    newest = NULL;
    for (line_t *line = lines; line != lines + LINES; line++) {
        *line = (line_t){.older = newest};
        newest = line;
    }
}

static inline void replace(line_t *line, uint32_t address)
{
    clean(line);
    line->address = address;
    pim_hal_read(address, line->words, sizeof line->words);
}

/* Searches from the newest line, so a search that fails ends at the one to replace. */
static inline uint32_t load_nodes(uint32_t address)
{
    uint32_t wanted = address & ~(PIM_GRAIN_BYTES - 1);
    line_t *line = newest;
    if (line->address != wanted) {
        line_t *newer;
        do {
            newer = line;
            line = line->older;
        } while (line->address != wanted && line->older != NULL);
        newer->older = line->older;
        line->older = newest;
        newest = line;
    }
    COUNT_LOAD(line->address != wanted);
    if (line->address != wanted) {
        replace(line, wanted);
    }
    return line->words[address / sizeof(uint32_t) % 2];
}

static inline void store_nodes(uint32_t address, uint32_t word)
{
    newest->words[address / sizeof(uint32_t) % 2] = word;
    newest->dirty = true;
}
