/* The SDK's profiler. It is not emulated; `pim-emu run --profile` is ours. */
#ifndef PIM_DPU_PROFILER_H
#define PIM_DPU_PROFILER_H

#include <dpu_elf.h>
#include <dpu_types.h>

#define dpu_fill_profiling_info(...) pim_dpu_unsupported("dpu_fill_profiling_info", __VA_ARGS__)
#define dpu_patch_profiling_for_dpu(...)                                                           \
    pim_dpu_unsupported("dpu_patch_profiling_for_dpu", __VA_ARGS__)
#define dpu_collect_statistics_profiling(...)                                                      \
    pim_dpu_unsupported("dpu_collect_statistics_profiling", __VA_ARGS__)
#define dpu_collect_samples_profiling(...)                                                         \
    pim_dpu_unsupported("dpu_collect_samples_profiling", __VA_ARGS__)
#define dpu_dump_statistics_profiling(...)                                                         \
    pim_dpu_unsupported("dpu_dump_statistics_profiling", __VA_ARGS__)
#define dpu_dump_samples_profiling(...)                                                            \
    pim_dpu_unsupported("dpu_dump_samples_profiling", __VA_ARGS__)
#define dpu_set_magic_profiling_for_dpu(...)                                                       \
    pim_dpu_unsupported("dpu_set_magic_profiling_for_dpu", __VA_ARGS__)
#define dpu_dump_section_profiling(...)                                                            \
    pim_dpu_unsupported("dpu_dump_section_profiling", __VA_ARGS__)
#define dpu_get_profiling_context(...) pim_dpu_unsupported("dpu_get_profiling_context", __VA_ARGS__)

#endif
