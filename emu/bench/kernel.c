#include "bench.h"

#include <stdlib.h>

pim_program_t *pim_kernel_build(const char *files, const char *flags, const pim_design_t *design,
                                uint32_t tasklets, pim_error_t *error)
{
    pim_build_t build = {.design = design, .tasklets = tasklets, .has_our_sources = true};
    char *folder = pim_format("%s/emu/bench/kernels/", pim_source_root);
    pim_words_split(&build.sources, folder, files);
    pim_words_split(&build.flags, "", flags);
    pim_program_t *program = pim_build_timed(&build, error);
    free(folder);
    pim_build_free(&build);
    return program;
}

bool pim_kernel_open(pim_kernel_t *kernel, const char *files, const char *flags,
                     const pim_design_t *design, uint32_t tasklets, pim_error_t *error)
{
    kernel->program = pim_kernel_build(files, flags, design, tasklets, error);
    kernel->dpu = kernel->program != NULL ? pim_dpu_create(kernel->program, error) : NULL;
    return kernel->dpu != NULL;
}

void pim_kernel_close(pim_kernel_t *kernel)
{
    pim_dpu_destroy(kernel->dpu);
    pim_program_close(kernel->program);
}

void pim_add_launch(pim_account_t *total, const pim_dpu_t *dpu, const pim_program_t *program)
{
    const pim_account_t *accounts = pim_dpu_accounts(dpu);
    for (uint32_t pc = 0; pc < program->instructions; pc++) {
        for (int activity = 0; activity < PIM_ACTIVITIES; activity++) {
            total->cycles[activity] += accounts[pc].cycles[activity];
        }
    }
}

double pim_seconds(double cycles)
{
    return cycles / pim_model_v1a.megahertz / 1e6;
}
