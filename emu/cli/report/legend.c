#include "legend.h"

#include <string.h>

/* Most of the colours are Okabe and Ito's, which readers with colour blindness can tell apart. */
const pim_legend_t pim_legend[] = {
    {"fast", "#0072b2",
     "Our malloc, and the default. Each tasklet cuts blocks from pages of its own, and every free "
     "is checked."},
    {"slab", "#56b4e9", "Our allocator for nodes of one size. It does not check a free."},
    {"hwsw", "#009e73",
     "The paper's best design: a cache of blocks for each tasklet, a shared tree of pages, and "
     "hardware to speed up that tree, which no real DPU has."},
    {"sw", "#e69f00",
     "The paper's software design: a cache of small blocks for each tasklet (the front end), and a "
     "shared tree of pages behind it (the back end)."},
    {"sw-lru", "#cc79a7", "sw, with the hardware of hwsw imitated in software."},
    {"strawman", "#d55e00",
     "The paper's starting point: one tree for blocks of all sizes, behind one lock."},
    {"own list", "#7b3294",
     "What programs write by hand for one size: a list of free nodes for each tasklet."},
    {"locked list", "#b8c400", "The same with one list for all tasklets, behind a lock."},
    {"bump", "#000000",
     "A pointer that only moves forward and cannot free: a yardstick for the cost of a call."},
    {"static", "#8c6d31", "No allocator: all memory is laid out before the kernel runs."},
    {"running", "#d0d0d0", NULL},
    {"spinning", "#909090", NULL},
    {"DMA", "#505050", NULL},
    {NULL, NULL, NULL},
};

const char *pim_colour_of(const char *name)
{
    const pim_legend_t *entry = pim_legend;
    while (entry->name != NULL && strcmp(entry->name, name) != 0) {
        entry++;
    }
    return entry->colour;
}
