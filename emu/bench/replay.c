#include "replay.h"

#include <string.h>

static const char *const causes[] = {
    [REPLAY_OUT_OF_MEMORY] = PIM_REPLAY_HEAP_FULL,
    [REPLAY_OVERWRITTEN] = "a block's contents were overwritten",
    [REPLAY_FREE_REFUSED] = "a live block could not be freed",
    [REPLAY_BAD_HEAP] = "the heap is not sound",
};

bool pim_replay(const pim_kernel_t *kernel, replay_t *plan, const replay_operation_t *operations,
                uint64_t *cycles, pim_error_t *error)
{
    uint32_t tasklets = kernel->program->tasklets;
    uint8_t *mram = pim_dpu_bank(kernel->dpu)->bytes;
    replay_t *input = pim_dpu_variable(kernel->dpu, "replay", sizeof *input);
    const char *results = pim_dpu_variable(kernel->dpu, "results", sizeof(replay_result_t));
    memcpy(mram, operations,
           ((size_t)(tasklets - 1) * plan->stride + plan->operations) * sizeof *operations);
    for (uint32_t pass = 0; pass < 2; pass++) {
        memset(mram + REPLAY_SLOTS_AT, 0, (size_t)tasklets * plan->slots * sizeof(uint64_t));
        *input = *plan;
        input->verify = pass == 0;
        if (!pim_dpu_launch(kernel->dpu, 0, error)) {
            return false;
        }
        *cycles = 0;
        for (uint32_t id = 0; id < tasklets; id++) {
            replay_result_t result;
            memcpy(&result, results + id * sizeof result, sizeof result);
            if (result.status != REPLAY_OK) {
                return pim_fail(error, "tasklet %u, operation %u: %s", id, result.done,
                                causes[result.status]);
            }
            *cycles = result.cycles > *cycles ? result.cycles : *cycles;
        }
    }
    plan->peak_footprint_bytes = input->peak_footprint_bytes;
    return true;
}
