/* The steps inside dpu_load. They are not emulated. */
#ifndef PIM_DPU_LOADER_H
#define PIM_DPU_LOADER_H

#include <dpu_elf.h>
#include <dpu_types.h>

#define dpu_loader_fill_dpu_context(...)                                                           \
    pim_dpu_unsupported("dpu_loader_fill_dpu_context", __VA_ARGS__)
#define dpu_loader_fill_rank_context(...)                                                          \
    pim_dpu_unsupported("dpu_loader_fill_rank_context", __VA_ARGS__)
#define dpu_elf_load(...) pim_dpu_unsupported("dpu_elf_load", __VA_ARGS__)

#endif
