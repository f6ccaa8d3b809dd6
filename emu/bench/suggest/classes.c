/* A class serves a range of neighbouring sizes, and equals the largest of them. So the best classes
 * for the first n sizes are the best classes for some shorter run of sizes, plus one class for the
 * rest. Dynamic programming fills in a table of those choices. */
#include "classes.h"

#include <string.h>

#define MAX_SIZES (PIM_MAX_CLASS_BYTES / PIM_SIZE_STEP)
#define IMPOSSIBLE UINT64_MAX

/* A cost counts pages in its upper half. Its lower half breaks ties, with the bytes of the blocks
 * after rounding. */
#define PAGE_COST (UINT64_C(1) << 32)

typedef struct {
    uint64_t cost;
    uint32_t before; /* how many sizes the earlier classes serve */
} choice_t;

static uint64_t blocks_of(const pim_size_count_t *size, pim_count_t count)
{
    const uint64_t counts[PIM_COUNTS] = {size->at_peak, size->most,
                                         (size->at_peak + size->most + 1) / 2};
    return counts[count];
}

/* Each tasklet that ever uses a class keeps a page of it, and has an equal share of its blocks. */
static uint64_t cost_of_class(uint32_t bytes, uint64_t blocks, uint32_t callers)
{
    uint64_t tasklets = (uint64_t)__builtin_popcount(callers);
    uint64_t in_a_page_each = PIM_PAGE_BYTES / bytes * tasklets;
    uint64_t pages_each = blocks != 0 ? (blocks + in_a_page_each - 1) / in_a_page_each : 1;
    return pages_each * tasklets * PAGE_COST + blocks * bytes;
}

/* The best way to serve the first `end` sizes by adding one class to a choice in `fewer`. */
static choice_t choose_last(const pim_census_t *census, pim_count_t count, uint32_t end,
                            const choice_t fewer[MAX_SIZES + 1])
{
    choice_t best = {IMPOSSIBLE, 0};
    uint64_t blocks = 0;
    uint32_t callers = 0;
    for (uint32_t before = end; before-- != 0;) {
        blocks += blocks_of(&census->sizes[before], count);
        callers |= census->sizes[before].callers;
        if (fewer[before].cost != IMPOSSIBLE) {
            uint64_t cost =
                fewer[before].cost + cost_of_class(census->sizes[end - 1].bytes, blocks, callers);
            best = cost < best.cost ? (choice_t){cost, before} : best;
        }
    }
    return best;
}

void pim_choose_classes(const pim_census_t *census, pim_count_t count,
                        uint16_t classes[PIM_MAX_SIZE_CLASSES + 1])
{
    uint32_t sizes = 0;
    while (sizes < census->count && census->sizes[sizes].bytes <= PIM_MAX_CLASS_BYTES) {
        sizes++;
    }
    /* choices[c][s] is the best way to serve the first s sizes with c classes. */
    choice_t choices[PIM_MAX_SIZE_CLASSES + 1][MAX_SIZES + 1];
    for (uint32_t end = 0; end <= sizes; end++) {
        choices[0][end] = (choice_t){end == 0 ? 0 : IMPOSSIBLE, 0};
    }
    uint32_t best = 0;
    for (uint32_t used = 1; used <= PIM_MAX_SIZE_CLASSES; used++) {
        for (uint32_t end = 0; end <= sizes; end++) {
            choices[used][end] = choose_last(census, count, end, choices[used - 1]);
        }
        best = choices[used][sizes].cost < choices[best][sizes].cost ? used : best;
    }
    memset(classes, 0, (PIM_MAX_SIZE_CLASSES + 1) * sizeof *classes);
    uint32_t end = sizes;
    for (uint32_t used = best; used != 0; used--) {
        classes[used - 1] = (uint16_t)census->sizes[end - 1].bytes;
        end = choices[used][end].before;
    }
}
