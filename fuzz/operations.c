/* Operation sequences against the shadow model. The input gives the heap's place, size, classes
 * and prefill, the tasklet counts, how the heap is passed on, when a fault comes, and then each
 * operation and each change of tasklet as it is due. */
#include "core/heap.h"
#include "input.h"
#include "support/model.h"

#define SLOTS 48u
#define JUNK_BYTES (128u << 10) /* covers the metadata */
#define CHOICE_BYTES 5u
#define MAX_CLASS_STEP 32u /* in words */
#define SWITCH_FROM 224u   /* a byte below this keeps the running tasklet */

enum { DETACH_AND_ATTACH, SUSPEND_AND_RESUME, SUSPEND_AND_ATTACH, WAYS };

static model_t model;
static uint32_t choices_to_fault; /* 0: there will be none */
static bool faulted;

static uint32_t choose(uint32_t runnable, uint32_t last, void *input)
{
    if (choices_to_fault != 0 && --choices_to_fault == 0) {
        faulted = true;
        return PIM_EMU_NO_TASKLET;
    }
    uint32_t byte = (uint32_t)take(input, 1);
    uint32_t tasklet = byte < SWITCH_FROM ? last : byte - SWITCH_FROM;
    while ((runnable >> tasklet & 1) == 0) {
        tasklet = (tasklet + 1) % PIM_EMU_MAX_TASKLETS;
    }
    return tasklet;
}

static int operate(uint32_t tasklet, void *context)
{
    input_t *input = context;
    (void)tasklet;
    while (input->size != 0) {
        expect_none(model_step(&model, take(input, CHOICE_BYTES)));
    }
    return 0;
}

static uint32_t take_tasklets(input_t *input)
{
    return 1 + (uint32_t)take(input, 1) % PIM_EMU_MAX_TASKLETS;
}

/* NULL, or `sizes` filled with a list that may be too large at its end. */
static const uint16_t *take_classes(input_t *input, uint16_t *sizes)
{
    uint32_t count = (uint32_t)take(input, 1) % (PIM_MAX_SIZE_CLASSES + 1);
    uint32_t size = 0;
    for (uint32_t index = 0; index < count; index++) {
        size += 8 * (1 + (uint32_t)take(input, 1) % MAX_CLASS_STEP);
        sizes[index] = (uint16_t)size;
    }
    sizes[count] = 0;
    return count != 0 ? sizes : NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static pim_emu_t *dpu;
    if (dpu == NULL) {
        dpu = pim_emu_create(NULL);
        EXPECT(dpu != NULL);
    }
    input_t input = {data, size};
    uint16_t sizes[PIM_MAX_SIZE_CLASSES + 1];
    uint32_t base = (uint32_t)take(&input, 2);
    pim_config_t config = {.base = pim_emu_mram(dpu) + base};
    config.size = 1 + (uint32_t)take(&input, 2);
    config.size <<= take(&input, 1) % 6; /* up to 2 MiB, which has 16 arenas */
    config.prefill = (pim_prefill_t)(take(&input, 1) % (PIM_PREFILL_OFF + 1));
    config.size_classes = take_classes(&input, sizes);
    uint32_t next_tasklets = take_tasklets(&input);
    uint64_t way = take(&input, 1) % WAYS;
    pim_emu_launch_t launch = {.tasklets = take_tasklets(&input),
                               .schedule = PIM_EMU_CHOSEN,
                               .choose = choose,
                               .choose_context = &input};
    uint32_t fault_at = (uint32_t)take(&input, 2);
    choices_to_fault = pim_design_id == PIM_DESIGN_FAST && fault_at % 2 != 0 ? fault_at / 2 : 0;

    pim_emu_reload(dpu, launch.tasklets);
    pim_emu_fill_junk(dpu, base, pim_min(config.size, JUNK_BYTES), base);
    if (pim_init(&config) != PIM_OK) {
        return 0;
    }
    model_start(&model, dpu, &config, SLOTS);
    pim_emu_result_t result = pim_emu_launch(dpu, operate, &input, &launch);
    if (faulted) {
        uint32_t stranded = 0;
        expect_none(model_recover(&model, &stranded));
        faulted = false;
        result = pim_emu_launch(dpu, operate, &input, &launch);
    }
    expect_none(result == PIM_EMU_OK ? NULL : pim_emu_fault(dpu));
    expect_none(model_audit(&model));
    EXPECT((way == DETACH_AND_ATTACH ? pim_detach() : pim_suspend()) == PIM_OK);
    pim_emu_reload(dpu, next_tasklets);
    EXPECT((way == SUSPEND_AND_RESUME ? pim_resume(&config) : pim_attach(&config)) == PIM_OK);
    expect_none(model_audit(&model));
    expect_none(model_finish(&model));
    return 0;
}
