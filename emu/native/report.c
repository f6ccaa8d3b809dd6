/* The text of pim_emu_fault. */
#include "engine.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Where more text goes, and how much fits. NULL if the host has no memory. */
static char *report_end(pim_emu_t *dpu, size_t *room)
{
    if (dpu->report == NULL && (dpu->report = calloc(1, PIM_NATIVE_REPORT_BYTES)) == NULL) {
        return NULL;
    }
    size_t used = strlen(dpu->report);
    *room = PIM_NATIVE_REPORT_BYTES - used;
    return dpu->report + used;
}

void pim_native_report_list(pim_emu_t *dpu, const char *format, va_list arguments)
{
    size_t room;
    char *end = report_end(dpu, &room);
    if (end != NULL) {
        (void)vsnprintf(end, room, format, arguments);
    }
}

void pim_native_report(pim_emu_t *dpu, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    pim_native_report_list(dpu, format, arguments);
    va_end(arguments);
}

void pim_native_report_stack(pim_emu_t *dpu, const pim_stack_t *stack)
{
    size_t room;
    char *end = report_end(dpu, &room);
    if (end != NULL) {
        pim_stack_describe(stack, end, room);
    }
}

void pim_native_clear_report(pim_emu_t *dpu)
{
    free(dpu->report);
    dpu->report = NULL;
}

const char *pim_emu_fault(const pim_emu_t *dpu)
{
    return dpu->report != NULL ? dpu->report : "";
}
