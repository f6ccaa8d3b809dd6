/* What a DPU printed in its last launch. */
#ifndef PIM_DPU_LOG_H
#define PIM_DPU_LOG_H

#include <dpu.h>

#ifdef __cplusplus
extern "C" {
#endif

/* As dpu_log_read, for the `dpu` field of a set, and without the heading. */
dpu_error_t dpulog_read_for_dpu(struct dpu_t *dpu, FILE *stream);

#ifdef __cplusplus
}
#endif

#endif
