/* Operations on a slab against its shadow model. The input gives the slab's shape, and then each
 * operation and each change of tasklet as it is due. Half way the slab crosses to another program.
 */
#include "input.h"
#include "slab/model.h"

#define SWITCH_FROM 224u /* a byte below this keeps the running tasklet */

static slab_model_t model;

static uint32_t next_tasklet(uint32_t runnable, uint32_t last, void *input)
{
    uint32_t byte = (uint32_t)take(input, 1);
    uint32_t wanted = byte < SWITCH_FROM ? last : byte - SWITCH_FROM;
    uint32_t from_there = runnable >> wanted << wanted;
    return (uint32_t)__builtin_ctz(from_there != 0 ? from_there : runnable);
}

static int operate(uint32_t tasklet, void *context)
{
    input_t *input = context;
    (void)tasklet;
    while (input->size != 0) {
        expect_none(slab_model_step(&model, (uint32_t)take(input, 3)));
    }
    return 0;
}

static void launch(input_t input)
{
    pim_emu_launch_t how = {.tasklets = model.shape.tasklets,
                            .schedule = PIM_EMU_CHOSEN,
                            .choose = next_tasklet,
                            .choose_context = &input};
    pim_emu_result_t result = pim_emu_launch(model.dpu, operate, &input, &how);
    expect_none(result == PIM_EMU_OK ? NULL : pim_emu_fault(model.dpu));
}

static uint32_t take_cache(input_t *input)
{
    return 2u << take(input, 1) % 6;
}

static uint32_t take_tasklets(input_t *input)
{
    return 1 + (uint32_t)take(input, 1) % PIM_EMU_MAX_TASKLETS;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static pim_emu_t *dpu;
    dpu = dpu != NULL ? dpu : pim_emu_create(NULL);
    EXPECT(dpu != NULL);
    input_t input = {data, size};
    slab_shape_t shape = {.node_bytes = 8 * (1 + (uint32_t)take(&input, 1) % 40)};
    shape.cache = take_cache(&input);
    shape.nodes = 1 + (uint32_t)take(&input, 1);
    shape.spare = (uint32_t)take(&input, 1) % shape.node_bytes;
    shape.base = 8 * (uint32_t)take(&input, 1);
    shape.tasklets = take_tasklets(&input);
    uint32_t next_cache = take_cache(&input);
    uint32_t next_tasklets = take_tasklets(&input);
    size_t half = input.size / 2;

    expect_none(slab_model_start(&model, dpu, &shape));
    launch((input_t){input.data, half});
    expect_none(slab_model_cross(&model, next_tasklets, next_cache));
    launch((input_t){input.data + half, input.size - half});
    expect_none(slab_model_finish(&model, 0));
    return 0;
}
