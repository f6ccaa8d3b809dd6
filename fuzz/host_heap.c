/* Calls on the host's heap against its shadow model. The input gives the heap's range, and then
 * each call. */
#include "host/heap_model.h"
#include "input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static heap_model_t model;
    static struct dpu_set_t set;
    static bool allocated;
    allocated = allocated || dpu_alloc(HEAP_MODEL_DPUS, NULL, &set) == DPU_OK;
    EXPECT(allocated);
    input_t input = {data, size};
    uint32_t base = 1 + (uint32_t)take(&input, 1);
    uint32_t bytes = 16 + (uint32_t)take(&input, 2) % (HEAP_MODEL_BYTES - 15);
    expect_none(heap_model_start(&model, set, base, bytes));
    while (input.size != 0) {
        expect_none(heap_model_step(&model, take(&input, 6)));
    }
    expect_none(heap_model_finish(&model));
    return 0;
}
