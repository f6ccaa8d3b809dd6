/* clang -g -fsanitize=fuzzer,address fuzz_set.c $(pkg-config --cflags --libs pim-sdk) -o fuzz_set
 *
 * The first byte of an input decides the order in which the tasklets take turns. Each of the others
 * is a key. */
#define NR_TASKLETS 3
#define main kernel_main
#include "set.c" /* NOLINT(bugprone-suspicious-include) */
#undef main

#include <pim_sdk.h>
#include <stdio.h>
#include <stdlib.h>

/* So that no input depends on the one before it. */
PIM_SDK_RESTORE(members);
PIM_SDK_RESTORE(has_heap);
PIM_SDK_RESTORE(first);

static void require(bool condition, const char *complaint)
{
    if (!condition) {
        (void)fprintf(stderr, "%s\n", complaint);
        abort();
    }
}

/* What the kernel should find: the number of keys that come an odd number of times. */
static uint32_t expected_members(void)
{
    bool present[UINT8_MAX + 1] = {false};
    uint32_t count = 0;
    for (uint32_t index = 0; index < key_count; index++) {
        present[keys[index]] = !present[keys[index]];
        count = present[keys[index]] ? count + 1 : count - 1;
    }
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static pim_emu_t *dpu;
    if (dpu == NULL) {
        dpu = pim_emu_create(&(pim_emu_config_t){.check_blocks = true});
        require(dpu != NULL, "no memory for a DPU");
    }
    if (size == 0 || size - 1 > MAX_KEYS) {
        return 0;
    }
    pim_sdk_load(dpu, kernel_main, NR_TASKLETS);
    key_count = (uint32_t)size - 1;
    for (uint32_t index = 0; index < key_count; index++) {
        keys[index] = data[1 + index];
    }
    pim_emu_launch_t options = {.schedule = PIM_EMU_SEEDED, .seed = data[0]};
    pim_emu_result_t result = pim_sdk_launch(dpu, &options);
    require(result == PIM_EMU_OK, pim_emu_fault(dpu));
    require(members == expected_members(), "the set has a wrong number of members");
    return 0;
}
