/* Compiled once for each design, with renamed.h. */
#include "reader.h"

static pim_status_t read_heap(void *base, pim_visitor_t visit, void *context, pim_stats_t *stats)
{
    pim_status_t status = pim_recover(&(pim_config_t){.base = base});
    if (status == PIM_ERR_NOT_RECOVERABLE) {
        return PIM_ERR_HEAP_NOT_DETACHED;
    }
    if (status == PIM_OK) {
        status = pim_check();
    }
    if (status == PIM_OK) {
        pim_stats(stats);
        status = pim_walk(visit, context);
    }
    return status;
}

const pim_reader_t PIM_RENAMED(_reader) = {PIM_DESIGN_NAME, read_heap};
