/* host MODE PROGRAM...: loads each program into three DPUs in turn, and launches it twice. Only DPU
 * 1 gets the mode. */
#include <dpu.h>

int main(int count, char **arguments)
{
    struct dpu_set_t set;
    DPU_ASSERT(dpu_alloc(3, NULL, &set));
    for (int next = 2; next < count; next++) {
        DPU_ASSERT(dpu_load(set, arguments[next], NULL));
        struct dpu_set_t dpu;
        uint32_t number;
        DPU_FOREACH (set, dpu, number) {
            uint32_t mode = number == 1 ? (uint32_t)strtoul(arguments[1], NULL, 10) : 0;
            DPU_ASSERT(dpu_copy_to(dpu, "mode", 0, &mode, sizeof mode));
        }
        DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));
        DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));
    }
    DPU_ASSERT(dpu_free(set));
    puts("the host has ended");
    return 0;
}
