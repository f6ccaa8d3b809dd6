/* What DPUs printed. */
#include "host.h"

#include <dpu_log.h>
#include <dpu_log_internals.h>
#include <stdarg.h>

dpu_error_t dpulog_c_print_fct(void *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int printed = vfprintf(stream, format, arguments);
    va_end(arguments);
    return printed >= 0 ? DPU_OK : DPU_ERR_SYSTEM;
}

/* A log may hold zero bytes, at which %s would stop. */
static dpu_error_t print_all(const char *text, size_t bytes, dpu_log_print_fct_t print,
                             void *argument)
{
    dpu_error_t status = DPU_OK;
    for (const char *end = text + bytes; status == DPU_OK && text != end;) {
        const char *zero = memchr(text, '\0', (size_t)(end - text));
        int length = (int)((zero != NULL ? zero : end) - text);
        status = length != 0 ? print(argument, "%.*s", length, text) : print(argument, "%c", 0);
        text += length != 0 ? length : 1;
    }
    return status;
}

/* Unlike other calls that wait, this one does not return a pending fault, since the log is most
 * wanted after a fault. The next call that waits returns it. */
dpu_error_t dpulog_read_for_dpu_(struct dpu_t *dpu, dpu_log_print_fct_t print, void *argument)
{
    struct dpu_set_t set = dpu_set_from_dpu(dpu);
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    dpu_error_t status = DPU_ERR_NO_PROGRAM_LOADED;
    pim_host_hold(set, false);
    if (dpu->program != NULL) {
        size_t bytes;
        const char *text = pim_dpu_log(dpu->engine, &bytes);
        status = print_all(text, bytes, print, argument);
    }
    pim_host_release(set);
    return status;
}

dpu_error_t dpulog_read_for_dpu(struct dpu_t *dpu, FILE *stream)
{
    return dpulog_read_for_dpu_(dpu, dpulog_c_print_fct, stream);
}

dpu_error_t dpu_log_read(struct dpu_set_t set, FILE *stream)
{
    dpu_error_t status = pim_host_single(&set, "dpu_log_read");
    if (status == DPU_OK) {
        status = dpulog_c_print_fct(stream, DPU_LOG_FORMAT_HEADER, dpu_get_id(set.dpu));
    }
    return status != DPU_OK ? status : dpulog_read_for_dpu(set.dpu, stream);
}

char *pim_dpu_log_text(struct dpu_set_t dpu, size_t *bytes)
{
    if (!pim_host_valid(dpu) || dpu.kind != DPU_SET_DPU || dpu.dpu->program == NULL) {
        return NULL;
    }
    pim_host_hold(dpu, false);
    const char *text = pim_dpu_log(dpu.dpu->engine, bytes);
    char *copy = memcpy(pim_zalloc(*bytes + 1, 1), text, *bytes);
    pim_host_release(dpu);
    return copy;
}
