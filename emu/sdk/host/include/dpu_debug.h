/* What a debugger does to a stopped DPU. It is not emulated. */
#ifndef PIM_DPU_DEBUG_H
#define PIM_DPU_DEBUG_H

#include <dpu_error.h>
#include <dpu_types.h>

#define dpu_extract_pcs_for_dpu(...) pim_dpu_unsupported("dpu_extract_pcs_for_dpu", __VA_ARGS__)
#define dpu_extract_context_for_dpu(...)                                                           \
    pim_dpu_unsupported("dpu_extract_context_for_dpu", __VA_ARGS__)
#define dpu_restore_context_for_dpu(...)                                                           \
    pim_dpu_unsupported("dpu_restore_context_for_dpu", __VA_ARGS__)
#define dpu_initialize_fault_process_for_dpu(...)                                                  \
    pim_dpu_unsupported("dpu_initialize_fault_process_for_dpu", __VA_ARGS__)
#define dpu_finalize_fault_process_for_dpu(...)                                                    \
    pim_dpu_unsupported("dpu_finalize_fault_process_for_dpu", __VA_ARGS__)
#define dpu_execute_thread_step_in_fault_for_dpu(...)                                              \
    pim_dpu_unsupported("dpu_execute_thread_step_in_fault_for_dpu", __VA_ARGS__)
#define dpu_set_debug_slice_info(...) pim_dpu_unsupported("dpu_set_debug_slice_info", __VA_ARGS__)
#define dpu_restore_mux_context_for_rank(...)                                                      \
    pim_dpu_unsupported("dpu_restore_mux_context_for_rank", __VA_ARGS__)
#define dpu_save_context_for_rank(...) pim_dpu_unsupported("dpu_save_context_for_rank", __VA_ARGS__)
#define dpu_restore_context_for_rank(...)                                                          \
    pim_dpu_unsupported("dpu_restore_context_for_rank", __VA_ARGS__)
#define dpu_create_core_dump(...) pim_dpu_unsupported("dpu_create_core_dump", __VA_ARGS__)
#define dpu_free_dpu_context(...) pim_dpu_unsupported("dpu_free_dpu_context", __VA_ARGS__)
#define dpu_context_fill_from_rank(...)                                                            \
    pim_dpu_unsupported("dpu_context_fill_from_rank", __VA_ARGS__)
#define dpu_pop_debug_context(...) pim_dpu_unsupported("dpu_pop_debug_context", __VA_ARGS__)

#endif
