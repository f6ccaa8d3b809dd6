/* One DPU's graph update, executed and verified. */
#ifndef PIM_GRAPH_UPDATE_H
#define PIM_GRAPH_UPDATE_H

#include "bench/workload.h"
#include "partition.h"
#include "verify.h"

extern const char *const pim_layout_names[PIM_LAYOUTS];

static inline bool pim_layout_has_heap(pim_layout_t layout)
{
    return layout == PIM_LIST || layout == PIM_ARRAY;
}

/* NULL on failure. */
pim_program_t *pim_update_build(pim_layout_t layout, const pim_design_t *design, uint32_t tasklets,
                                pim_error_t *error);

typedef struct {
    const pim_program_t *program;
    pim_layout_t layout;
    pim_prefill_t prefill;
    bool check_heap; /* whether to run pim_check, which takes longer than most updates */
} pim_update_plan_t;

/* The result of one update. Inserting into a CSR takes time in the square of its size, so on a
 * large share only the first new edges are executed, and `cycles` and `dma_bytes` are scaled up to
 * all. */
typedef struct {
    uint32_t executed; /* new edges */
    double cycles;
    double dma_bytes;
    pim_account_t account;
    pim_calls_t calls; /* the caller frees the items, also after a failure */
    pim_heap_use_t heap;
} pim_update_t;

bool pim_update_run(const pim_update_plan_t *plan, const pim_share_t *share, pim_update_t *update,
                    pim_error_t *error);

#endif
