/* Commands to the SDK's back ends. They are not emulated. */
#ifndef PIM_DPU_CUSTOM_H
#define PIM_DPU_CUSTOM_H

#include <dpu_error.h>
#include <dpu_types.h>

typedef enum _dpu_custom_command_t {
    DPU_COMMAND_DPU_SOFT_RESET,
    DPU_COMMAND_ALL_SOFT_RESET,
    DPU_COMMAND_DPU_PREEXECUTION,
    DPU_COMMAND_ALL_PREEXECUTION,
    DPU_COMMAND_DPU_POSTEXECUTION,
    DPU_COMMAND_ALL_POSTEXECUTION,
    DPU_COMMAND_CUSTOM_LABEL,
    DPU_COMMAND_POSTMORTEM,
    DPU_COMMAND_SYSTEM_REPORT,
    DPU_COMMAND_BINARY_PATH,
    DPU_COMMAND_EVENT_START,
    DPU_COMMAND_EVENT_END,
    DPU_COMMAND_SET_SLICE_INFO
} dpu_custom_command_t;

typedef void *dpu_custom_command_args_t;

#define dpu_custom_for_rank(...) pim_dpu_unsupported("dpu_custom_for_rank", __VA_ARGS__)
#define dpu_custom_for_dpu(...) pim_dpu_unsupported("dpu_custom_for_dpu", __VA_ARGS__)

#endif
