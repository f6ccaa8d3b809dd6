/* Starting DPUs and asking how they are, without waiting for them. */
#ifndef PIM_DPU_RUNNER_H
#define PIM_DPU_RUNNER_H

#include <dpu_error.h>
#include <dpu_types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* These start the DPUs, or give DPU_ERR_DPU_ALREADY_RUNNING if one of them is running. */
dpu_error_t dpu_boot_rank(struct dpu_rank_t *rank);
dpu_error_t dpu_boot_dpu(struct dpu_t *dpu);

/* The same. Only DPU_BOOT_THREAD can be started, and none resumed. */
dpu_error_t dpu_launch_thread_on_rank(struct dpu_rank_t *rank, dpu_thread_t thread, bool resume);
dpu_error_t dpu_launch_thread_on_dpu(struct dpu_t *dpu, dpu_thread_t thread, bool resume);

/* Done means that nothing runs and nothing is queued. */
dpu_error_t dpu_status_rank(struct dpu_rank_t *rank, bool *done, bool *fault);
dpu_error_t dpu_status_dpu(struct dpu_t *dpu, bool *done, bool *fault);
dpu_error_t dpu_poll_dpu(struct dpu_t *dpu, bool *running, bool *fault);

typedef struct _dpu_run_context_t {
    dpu_bitfield_t dpu_running[DPU_MAX_NR_CIS];
    dpu_bitfield_t dpu_in_fault[DPU_MAX_NR_CIS];
    dpu_error_t poll_status;
    uint8_t nb_dpu_running;
} * dpu_run_context_t;

/* Each of these two brings the rank's context up to date. */
dpu_run_context_t dpu_get_run_context(struct dpu_rank_t *rank);
dpu_error_t dpu_poll_rank(struct dpu_rank_t *rank);

#ifdef __cplusplus
}
#endif

#endif
