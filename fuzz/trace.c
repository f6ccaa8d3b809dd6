/* Any file is refused, or gives operations that a kernel can replay. */
#include "bench/input/trace.h"
#include "input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pim_trace_t trace;
    pim_error_t error;
    if (pim_trace_read(as_file(data, size), &trace, &error)) {
        bool *live = pim_zalloc(trace.slots, sizeof *live);
        for (const replay_operation_t *step = trace.operations;
             step != trace.operations + trace.count; step++) {
            EXPECT(step->slot < trace.slots && live[step->slot] == (step->size == REPLAY_FREE));
            live[step->slot] = !live[step->slot];
        }
        free(live);
    }
    free(trace.operations);
    return 0;
}
