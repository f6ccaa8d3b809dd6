#include "host.h"

static const char *const texts[] = {
    [DPU_OK] = "success",
    [DPU_ERR_INTERNAL] = "internal error",
    [DPU_ERR_SYSTEM] = "the host refused memory, a thread or a write",
    [DPU_ERR_ALLOCATION] = "so many DPUs cannot be allocated",
    [DPU_ERR_INVALID_DPU_SET] = "this call does not take this DPU set",
    [DPU_ERR_INVALID_WRAM_ACCESS] = "invalid WRAM access: offset and length are multiples of 4",
    [DPU_ERR_INVALID_IRAM_ACCESS] = "the symbol is not a variable",
    [DPU_ERR_INVALID_MRAM_ACCESS] = "invalid MRAM access: offset and length are multiples of 8",
    [DPU_ERR_INVALID_SYMBOL_ACCESS] = "the transfer goes past the symbol's end",
    [DPU_ERR_MRAM_BUSY] = "the rank is running",
    [DPU_ERR_NO_PROGRAM_LOADED] = "no program is loaded",
    [DPU_ERR_INVALID_MEMORY_TRANSFER] = "the transfer has no buffer or no direction",
    [DPU_ERR_INVALID_LAUNCH_POLICY] = "unknown launch policy",
    [DPU_ERR_DPU_FAULT] = "a DPU faulted",
    [DPU_ERR_ELF_INVALID_FILE] = "the file is not a DPU program",
    [DPU_ERR_ELF_NO_SUCH_FILE] = "the program's file does not exist",
    [DPU_ERR_UNKNOWN_SYMBOL] = "the program has no such symbol",
    [DPU_ERR_TOO_MANY_TASKLETS] = "the program has more tasklets than the DPU",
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
