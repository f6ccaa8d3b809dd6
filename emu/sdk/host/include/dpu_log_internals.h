/* Reading a DPU's log through a function like printf. */
#ifndef PIM_DPU_LOG_INTERNALS_H
#define PIM_DPU_LOG_INTERNALS_H

#include <dpu_error.h>
#include <dpu_types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The heading of a DPU's log, for its dpu_get_id. */
#define DPU_LOG_FORMAT_HEADER "=== DPU#0x%x ===\n"

typedef dpu_error_t (*dpu_log_print_fct_t)(void *argument, const char *format, ...);

dpu_error_t dpulog_read_for_dpu_(struct dpu_t *dpu, dpu_log_print_fct_t print, void *argument);

/* A printer whose argument is a FILE. */
dpu_error_t dpulog_c_print_fct(void *stream, const char *format, ...);

/* Not in the SDK: a copy of one DPU's log, which the caller frees. NULL if it has no program. */
char *pim_dpu_log_text(struct dpu_set_t dpu, size_t *bytes);

#define dpulog_read_and_display_contents_of(...)                                                   \
    pim_dpu_unsupported("dpulog_read_and_display_contents_of", __VA_ARGS__)

#ifdef __cplusplus
}
#endif

#endif
