/* Chooses the size classes that hold a census in the fewest pages. It goes by a model, in which a
 * page serves one class of one tasklet and a class takes as many pages as its blocks fill. The
 * caller replays the trace to learn the true footprint. */
#ifndef PIM_SUGGEST_CLASSES_H
#define PIM_SUGGEST_CLASSES_H

#include "census.h"

#include <pim_malloc.h>

/* Which count of each size the classes are made for. */
typedef enum {
    PIM_COUNT_AT_PEAK,
    PIM_COUNT_MOST, /* suits a trace whose phases leave pages partly used */
    PIM_COUNT_MEAN, /* the mean of those two counts */
    PIM_COUNTS
} pim_count_t;

/* Fills in a list for pim_config_t, which is empty if no size is small enough for a class. */
void pim_choose_classes(const pim_census_t *census, pim_count_t count,
                        uint16_t classes[PIM_MAX_SIZE_CLASSES + 1]);

#endif
