#include "replay.h"

#include <stdlib.h>
#include <string.h>

static const char *const causes[] = {
    [REPLAY_OUT_OF_MEMORY] = PIM_REPLAY_HEAP_FULL,
    [REPLAY_OVERWRITTEN] = "a block's contents were overwritten",
    [REPLAY_FREE_REFUSED] = "a live block could not be freed",
    [REPLAY_BAD_HEAP] = "the heap is not sound",
};

static replay_result_t result_of(const pim_kernel_t *kernel, uint32_t tasklet)
{
    replay_result_t result;
    const char *results = pim_dpu_variable(kernel->dpu, "results", sizeof result);
    memcpy(&result, results + tasklet * sizeof result, sizeof result);
    return result;
}

bool pim_replay(const pim_kernel_t *kernel, replay_t *plan, const replay_operation_t *operations,
                uint64_t *cycles, pim_error_t *error)
{
    uint32_t tasklets = kernel->program->tasklets;
    uint8_t *mram = pim_dpu_bank(kernel->dpu)->bytes;
    replay_t *input = pim_dpu_variable(kernel->dpu, "replay", sizeof *input);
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
            replay_result_t result = result_of(kernel, id);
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

bool pim_replay_trace(const pim_trace_t *trace, const pim_design_t *design, const char *flags,
                      replay_t *plan, uint64_t *cycles, pim_error_t *error)
{
    bool in_turns = trace->tasklets != trace->copies;
    char *all_flags = pim_format("%s%s", flags, in_turns ? " -DIN_TURNS=1" : "");
    plan->operations = trace->count;
    plan->slots = (trace->slots * trace->copies + trace->tasklets - 1) / trace->tasklets;
    pim_kernel_t kernel;
    bool ok = pim_kernel_open(&kernel, "replay.c", all_flags, design, trace->tasklets, error) &&
              pim_replay(&kernel, plan, trace->operations, cycles, error);
    if (ok && in_turns) {
        *cycles = 0;
        for (uint32_t id = 0; id < trace->tasklets; id++) {
            *cycles += result_of(&kernel, id).cycles;
        }
    }
    pim_kernel_close(&kernel);
    free(all_flags);
    return ok;
}
