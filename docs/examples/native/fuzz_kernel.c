/* clang -g -fsanitize=fuzzer,address fuzz_kernel.c $(pkg-config --cflags --libs pim-malloc)
 *
 * The input is a seed for the schedule, the allocation that fails, and then a byte for each
 * operation: an odd one pushes that many bytes, and an even one pops. */
#include "queue.h"

#include <stdio.h>
#include <stdlib.h>

#define TASKLETS 3u

typedef struct {
    const uint8_t *operations;
    size_t count;
    queue_t queue;
    uint32_t pushed[TASKLETS];
    uint32_t popped[TASKLETS];
} run_t;

static int kernel(uint32_t tasklet, void *context)
{
    static const uint8_t text[UINT8_MAX];
    run_t *run = context;
    for (size_t index = tasklet; index < run->count; index += TASKLETS) {
        uint8_t operation = run->operations[index];
        if (operation % 2 == 0) {
            run->popped[tasklet] += queue_pop(&run->queue);
        } else if (queue_push(&run->queue, text, operation)) {
            run->pushed[tasklet] += operation;
        }
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static pim_emu_t *dpu;
    if (dpu == NULL) {
        dpu = pim_emu_create(&(pim_emu_config_t){.check_blocks = true});
    }
    if (size < 2 || pim_init(&(pim_config_t){.size = 256u << 10}) != PIM_OK) {
        return 0;
    }
    run_t run = {.operations = data + 2, .count = size - 2};
    pim_emu_fail_allocation(dpu, data[1]);
    pim_emu_launch_t launch = {.tasklets = TASKLETS, .schedule = PIM_EMU_SEEDED, .seed = data[0]};
    bool ok = pim_emu_launch(dpu, kernel, &run, &launch) == PIM_EMU_OK;

    uint32_t missing = 0;
    for (uint32_t tasklet = 0; tasklet < TASKLETS; tasklet++) {
        missing += run.pushed[tasklet] - run.popped[tasklet];
    }
    while (ok && run.queue.first != NULL) {
        missing -= queue_pop(&run.queue);
    }
    if (!ok || missing != 0) {
        (void)fprintf(stderr, "%s\n", ok ? "a message was lost" : pim_emu_fault(dpu));
        abort();
    }
    return 0;
}
