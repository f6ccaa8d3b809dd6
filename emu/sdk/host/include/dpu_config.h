/* Resetting DPUs, which is the only way to clear a fault. MRAM stays and WRAM is cleared. On
 * hardware the program is overwritten too, so dpu_load must follow. */
#ifndef PIM_DPU_CONFIG_H
#define PIM_DPU_CONFIG_H

#include <dpu_error.h>
#include <dpu_types.h>

#ifdef __cplusplus
extern "C" {
#endif

dpu_error_t dpu_reset_rank(struct dpu_rank_t *rank);
dpu_error_t dpu_reset_dpu(struct dpu_t *dpu);

#ifdef __cplusplus
}
#endif

#endif
