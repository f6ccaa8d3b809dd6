/* The texts of errors, and warnings. */
#include "host.h"
#include "platform/strict.h"
#include "platform/words.h"

#include <stdarg.h>

#define MOST_WARNINGS 50u

static const char *const texts[] = {
    [DPU_OK] = "success",
    [DPU_ERR_INTERNAL] = "the call is not supported",
    [DPU_ERR_SYSTEM] = "the host refused memory, a thread or a write",
    [DPU_ERR_DRIVER] = "the driver failed",
    [DPU_ERR_ALLOCATION] = "so many DPUs cannot be allocated",
    [DPU_ERR_INVALID_DPU_SET] = "this call does not take this DPU set",
    [DPU_ERR_INVALID_THREAD_ID] = "the DPU has no such thread",
    [DPU_ERR_INVALID_NOTIFY_ID] = "the DPU has no such notify bit",
    [DPU_ERR_INVALID_WRAM_ACCESS] = "invalid WRAM access: offset and length are multiples of 4",
    [DPU_ERR_INVALID_IRAM_ACCESS] = "the symbol is not a variable",
    [DPU_ERR_INVALID_MRAM_ACCESS] = "invalid MRAM access: offset and length are multiples of 8",
    [DPU_ERR_INVALID_SYMBOL_ACCESS] = "the transfer goes past the symbol's end",
    [DPU_ERR_MRAM_BUSY] = "the rank is running",
    [DPU_ERR_TRANSFER_ALREADY_SET] = "the DPU already has a buffer",
    [DPU_ERR_INVALID_PARALLEL_MEMORY_TRANSFER] = "only WRAM can be reached while a DPU runs",
    [DPU_ERR_WRAM_FIFO_FULL] = "the DPU's FIFO stayed full",
    [DPU_ERR_NO_PROGRAM_LOADED] = "no program is loaded",
    [DPU_ERR_DIFFERENT_DPU_PROGRAMS] = "the DPUs did not get their programs from one load",
    [DPU_ERR_CORRUPTED_MEMORY] = "the data is damaged",
    [DPU_ERR_DPU_DISABLED] = "the DPU is not part of its rank's allocation",
    [DPU_ERR_DPU_ALREADY_RUNNING] = "the DPU is already running",
    [DPU_ERR_INVALID_MEMORY_TRANSFER] =
        "the transfer has no direction, or its buffers are missing or unequal",
    [DPU_ERR_INVALID_LAUNCH_POLICY] = "unknown launch policy",
    [DPU_ERR_DPU_FAULT] = "a DPU faulted",
    [DPU_ERR_ELF_INVALID_FILE] = "the file is not a DPU program",
    [DPU_ERR_ELF_NO_SUCH_FILE] = "the program's file does not exist",
    [DPU_ERR_ELF_NO_SUCH_SECTION] = "the program has no such section",
    [DPU_ERR_TIMEOUT] = "the call took too long",
    [DPU_ERR_INVALID_PROFILE] = "the profile is not valid",
    [DPU_ERR_UNKNOWN_SYMBOL] = "the program has no such symbol",
    [DPU_ERR_LOG_FORMAT] = "the log is damaged",
    [DPU_ERR_LOG_CONTEXT_MISSING] = "the program has no log",
    [DPU_ERR_LOG_BUFFER_TOO_SMALL] = "the log overflowed",
    [DPU_ERR_VPD_INVALID_FILE] = "the module's factory data is not valid",
    [DPU_ERR_VPD_NO_REPAIR] = "the module's factory data lists no repairs",
    [DPU_ERR_NO_THREAD_PER_RANK] = "the rank has no thread for its jobs",
    [DPU_ERR_INVALID_BUFFER_SIZE] = "the buffer has the wrong size",
    [DPU_ERR_NONBLOCKING_SYNC_CALLBACK] = "a non-blocking callback must be asynchronous",
    [DPU_ERR_TOO_MANY_TASKLETS] = "the program has more tasklets than the DPU",
    [DPU_ERR_SG_TOO_MANY_BLOCKS] = "a DPU has more blocks than the profile's sgXferMaxBlocksPerDpu",
    [DPU_ERR_SG_LENGTH_MISMATCH] = "a DPU's blocks do not add up to the transfer's length",
    [DPU_ERR_SG_NOT_ACTIVATED] = "scatter-gather needs sgXferEnable=true in the profile",
    [DPU_ERR_SG_NOT_MRAM_SYMBOL] = "scatter-gather reaches only MRAM",
};

static const char *text_of(dpu_error_t status)
{
    return (size_t)status < sizeof texts / sizeof texts[0] ? texts[status] : "unknown error";
}

char *dpu_error_to_string(dpu_error_t status)
{
    return pim_format("%s", text_of(status));
}

void pim_dpu_complain(dpu_error_t status, const char *file, int line, const char *call)
{
    (void)fprintf(stderr, "%s:%d: DPU error: %s, in %s\n", file, line, text_of(status), call);
}

dpu_error_t pim_dpu_unsupported(const char *call, ...)
{
    (void)fprintf(stderr, "pim-emu: %s is not supported\n", call);
    return DPU_ERR_INTERNAL;
}

static void warn_once(const char *text)
{
    static pim_os_mutex_t lock = PIM_OS_MUTEX_INIT;
    static pim_words_t printed;
    pim_os_lock(&lock);
    size_t index = 0;
    while (index < printed.count && strcmp(printed.items[index], text) != 0) {
        index++;
    }
    if (index == printed.count && index < MOST_WARNINGS) {
        pim_words_add(&printed, "%s", text);
        (void)fprintf(stderr, "pim-emu: warning: %s\n%s", text,
                      printed.count == MOST_WARNINGS ? "pim-emu: no more warnings are shown\n"
                                                     : "");
    }
    pim_os_unlock(&lock);
}

void pim_host_warn(const char *format, ...)
{
    pim_error_t warning;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning.text, sizeof warning.text, format, arguments);
    va_end(arguments);
    warn_once(warning.text);
}

dpu_error_t pim_host_tolerate(dpu_error_t refusal, const char *format, ...)
{
    pim_error_t reason;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reason.text, sizeof reason.text, format, arguments);
    va_end(arguments);
    if (pim_strict()) {
        (void)fprintf(stderr, "pim-emu: %s\n", reason.text);
        return refusal;
    }
    warn_once(reason.text);
    return DPU_OK;
}
