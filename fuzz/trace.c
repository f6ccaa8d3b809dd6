/* Any file is refused, or gives operations that a kernel can replay and the right peak of live
 * bytes. The size classes that are chosen for them must be ones that pim_init accepts. */
#include "bench/suggest/classes.h"
#include "input.h"
#include "timed/program.h"

static void check_operations(const pim_trace_t *trace)
{
    bool *live = pim_zalloc(trace->slots, sizeof *live);
    uint32_t *sizes = pim_zalloc(trace->slots, sizeof *sizes);
    uint64_t bytes = 0;
    uint64_t peak = 0;
    for (const replay_operation_t *step = trace->operations;
         step != trace->operations + trace->count; step++) {
        uint32_t slot = replay_slot(step);
        bool resizes = (step->slot & REPLAY_RESIZE) != 0;
        bool frees = step->size == REPLAY_FREE;
        EXPECT(slot < trace->slots && live[slot] == (frees || resizes));
        EXPECT(!resizes || (!frees && step->size != 0));
        EXPECT(replay_caller(step) < trace->tasklets && trace->tasklets <= PIM_TIMED_TASKLETS);
        bytes -= sizes[slot];
        live[slot] = !frees;
        sizes[slot] = frees ? 0 : step->size;
        bytes += sizes[slot];
        peak = bytes > peak ? bytes : peak;
    }
    EXPECT(peak == trace->peak_live_bytes);
    free(live);
    free(sizes);
}

static void check_classes(const pim_trace_t *trace)
{
    uint16_t classes[PIM_MAX_SIZE_CLASSES + 1];
    pim_census_t census = pim_census_take(trace);
    pim_choose_classes(&census, (pim_count_t)(trace->count % PIM_COUNTS), classes);
    for (size_t index = 0; classes[index] != 0; index++) {
        EXPECT(index < PIM_MAX_SIZE_CLASSES && (index == 0 || classes[index] > classes[index - 1]));
        EXPECT(classes[index] % PIM_SIZE_STEP == 0 && classes[index] <= PIM_MAX_CLASS_BYTES);
    }
    free(census.sizes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pim_trace_t trace;
    pim_error_t error;
    if (pim_trace_read(as_file(data, size), &trace, &error)) {
        check_operations(&trace);
        check_classes(&trace);
    }
    free(trace.operations);
    return 0;
}
