#include "bench.h"

#include <stdlib.h>

bool pim_kernel_open(pim_kernel_t *kernel, const char *files, const char *flags,
                     const pim_design_t *design, uint32_t tasklets, pim_error_t *error)
{
    pim_build_t build = {.design = design, .tasklets = tasklets};
    char *folder = pim_format("%s/emu/bench/kernels/", pim_source_root);
    pim_words_split(&build.sources, folder, files);
    pim_words_split(&build.flags, "", flags);
    kernel->program = pim_build_timed(&build, error);
    kernel->dpu = kernel->program != NULL ? pim_dpu_create(kernel->program, error) : NULL;
    free(folder);
    pim_build_free(&build);
    return kernel->dpu != NULL;
}

void pim_kernel_close(pim_kernel_t *kernel)
{
    pim_dpu_destroy(kernel->dpu);
    pim_program_close(kernel->program);
}
