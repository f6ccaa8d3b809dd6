/* What the calls of the host API return, numbered as in the SDK. */
#ifndef PIM_DPU_ERROR_H
#define PIM_DPU_ERROR_H

#ifdef __cplusplus
extern "C" {
#endif

typedef enum dpu_error_t {
    DPU_OK,
    DPU_ERR_INTERNAL, /* also a call that is not emulated */
    DPU_ERR_SYSTEM,
    DPU_ERR_DRIVER,
    DPU_ERR_ALLOCATION,
    DPU_ERR_INVALID_DPU_SET,
    DPU_ERR_INVALID_THREAD_ID,
    DPU_ERR_INVALID_NOTIFY_ID,
    DPU_ERR_INVALID_WRAM_ACCESS,   /* an offset or length that is no multiple of 4 */
    DPU_ERR_INVALID_IRAM_ACCESS,   /* the symbol is code */
    DPU_ERR_INVALID_MRAM_ACCESS,   /* an offset or length that is no multiple of 8 */
    DPU_ERR_INVALID_SYMBOL_ACCESS, /* past the symbol's end */
    DPU_ERR_MRAM_BUSY,             /* never given: a transfer waits for its rank */
    DPU_ERR_TRANSFER_ALREADY_SET,
    DPU_ERR_INVALID_PARALLEL_MEMORY_TRANSFER,
    DPU_ERR_WRAM_FIFO_FULL,
    DPU_ERR_NO_PROGRAM_LOADED,
    DPU_ERR_DIFFERENT_DPU_PROGRAMS,
    DPU_ERR_CORRUPTED_MEMORY,
    DPU_ERR_DPU_DISABLED,
    DPU_ERR_DPU_ALREADY_RUNNING,
    DPU_ERR_INVALID_MEMORY_TRANSFER,
    DPU_ERR_INVALID_LAUNCH_POLICY,
    DPU_ERR_DPU_FAULT,
    DPU_ERR_ELF_INVALID_FILE,
    DPU_ERR_ELF_NO_SUCH_FILE,
    DPU_ERR_ELF_NO_SUCH_SECTION,
    DPU_ERR_TIMEOUT,
    DPU_ERR_INVALID_PROFILE,
    DPU_ERR_UNKNOWN_SYMBOL,
    DPU_ERR_LOG_FORMAT,
    DPU_ERR_LOG_CONTEXT_MISSING,
    DPU_ERR_LOG_BUFFER_TOO_SMALL,
    DPU_ERR_VPD_INVALID_FILE,
    DPU_ERR_VPD_NO_REPAIR,
    DPU_ERR_NO_THREAD_PER_RANK,
    DPU_ERR_INVALID_BUFFER_SIZE,
    DPU_ERR_NONBLOCKING_SYNC_CALLBACK,
    DPU_ERR_TOO_MANY_TASKLETS,
    DPU_ERR_SG_TOO_MANY_BLOCKS,
    DPU_ERR_SG_LENGTH_MISMATCH,
    DPU_ERR_SG_NOT_ACTIVATED,
    DPU_ERR_SG_NOT_MRAM_SYMBOL,
    DPU_ERR_ASYNC_JOBS = -0x7fffffff - 1 /* never set: a queued job's error comes back as it is */
} dpu_error_t;

#define DPU_ERROR_ASYNC_JOB_TYPE_SHIFT 16

/* The caller frees the text. */
char *dpu_error_to_string(dpu_error_t status);

/* Prints the line of a failed DPU_CHECK. */
void pim_dpu_complain(dpu_error_t status, const char *file, int line, const char *call);

/* Stands for a call that is not emulated: names it on standard error, and gives DPU_ERR_INTERNAL.
 * A program that has such a call on a path that it does not take still builds and runs. */
dpu_error_t pim_dpu_unsupported(const char *call, ...);

#ifdef __cplusplus
}
#endif

#endif
