/* The four instructions of the paper's buddy cache. */
#include "machine.h"

void pim_timed_buddy_cache(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t op, uint32_t *rd,
                           uint32_t a, uint32_t b)
{
    if (!dpu->program->has_buddy_cache) {
        pim_timed_fault(dpu, tasklet, "a stock DPU has no buddy cache");
    } else if (op == PIM_OP_INIT_BC) {
        pim_cam_clear(&dpu->cam);
    } else if (op == PIM_OP_LOOKUP_BC) {
        int32_t index = pim_cam_lookup(&dpu->cam, a);
        dpu->counters.cache_hits += index >= 0;
        dpu->counters.cache_misses += index < 0;
        *rd = (uint32_t)index;
    } else if ((op == PIM_OP_READ_BC ? a : *rd) >= dpu->cam.entries) {
        pim_timed_fault(dpu, tasklet, "the buddy cache has no such entry");
    } else if (op == PIM_OP_READ_BC) {
        *rd = pim_cam_read(&dpu->cam, a);
    } else {
        pim_cam_write(&dpu->cam, *rd, a, b);
    }
}
