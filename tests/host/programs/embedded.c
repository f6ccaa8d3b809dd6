/* Carries ./worker, or the file that KERNEL names, inside itself. It is both C and C++. */
#include <dpu.h>

#ifndef KERNEL
#define KERNEL "worker"
#endif

DPU_INCBIN(kernel, KERNEL)

int main(void)
{
    struct dpu_set_t set;
    struct dpu_set_t dpu;
    DPU_ASSERT(dpu_alloc(1, NULL, &set));
    DPU_ASSERT(dpu_load_from_incbin(set, &kernel, NULL));
    DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));
    DPU_FOREACH (set, dpu) {
        DPU_ASSERT(dpu_log_read(dpu, stdout));
    }
    DPU_ASSERT(dpu_free(set));
    return strcmp(kernel.path, KERNEL) != 0;
}
