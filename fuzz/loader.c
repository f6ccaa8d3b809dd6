/* Any file is refused, or runs without harm to the host. */
#include "input.h"
#include "timed/engine.h"

#define CYCLE_LIMIT 20000u

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pim_error_t error;
    pim_program_t *program = pim_program_open(as_file(data, size), &error);
    if (program != NULL) {
        pim_dpu_t *dpu = pim_dpu_create(program, &error);
        EXPECT(dpu != NULL);
        (void)pim_dpu_launch(dpu, CYCLE_LIMIT, &error);
        EXPECT(pim_dpu_counters(dpu)->cycles <= CYCLE_LIMIT);
        pim_dpu_destroy(dpu);
        pim_program_close(program);
    }
    return 0;
}
