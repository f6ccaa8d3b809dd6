#include "test.h"

#include <inttypes.h>
#include <string.h>

int create_test_dpu(void **state)
{
    *state = pim_emu_create(&(pim_emu_config_t){.junk_bytes = TEST_JUNK_BYTES});
    return *state == NULL;
}

int destroy_test_dpu(void **state)
{
    pim_emu_destroy(*state);
    return 0;
}

void assert_contains(const char *text, const char *part)
{
    if (strstr(text, part) == NULL) {
        fail_msg("\"%s\" is not in:\n%s", part, text);
    }
}

void assert_launch(pim_emu_t *dpu, pim_emu_kernel_t kernel, void *context, pim_emu_launch_t launch)
{
    if (pim_emu_launch(dpu, kernel, context, &launch) != PIM_EMU_OK) {
        fail_msg("%u tasklets, schedule %d, seed %" PRIu64 ":\n%s", launch.tasklets,
                 (int)launch.schedule, launch.seed, pim_emu_fault(dpu));
    }
}
