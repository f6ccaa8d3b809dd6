/* Tells the forms of a trace apart, and reads our own. */
#include "trace.h"

#include "device/recorder.h"
#include "lines.h"
#include "logs/mtrace.h"
#include "logs/valgrind.h"
#include "timed/program.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SPACES " \t"
#define PADDING " \t,;\"" /* what spreadsheets put around a cell */

typedef enum { UNKNOWN, OWN, MTRACE, VALGRIND, FORMS } form_t;

static const struct {
    const char *name; /* for --format */
    const char *title;
} forms[FORMS] = {
    [OWN] = {"trace", "a trace of Alloc and Free lines"},
    [MTRACE] = {"mtrace", "a log of glibc's mtrace"},
    [VALGRIND] = {"valgrind", "a log of valgrind --trace-malloc"},
};

typedef struct {
    form_t form;
    uint32_t most; /* --first */
    bool cut;      /* --first has left something out */
    bool under_valgrind;
    bool recorded; /* pim-emu itself wrote the file */
    pim_calls_t calls;
    pim_mtrace_t mtrace;
    pim_valgrind_t valgrind;
} reader_t;

/* Whether the line is "NAME(NUMBER, ...)" with `count` numbers, which go into `values`. A number
 * that does not fit 64 bits becomes UINT64_MAX. */
static bool is_call(const char *text, const char *name, uint64_t *values, size_t count)
{
    if (strncasecmp(text, name, strlen(name)) != 0) {
        return false;
    }
    text += strlen(name);
    for (size_t index = 0; index < count; index++) {
        char *end;
        text += strspn(text, SPACES);
        if (*text++ != (index == 0 ? '(' : ',') ||
            !isdigit((unsigned char)text[strspn(text, SPACES)])) {
            return false;
        }
        values[index] = strtoull(text, &end, 10);
        text = end + strspn(end, SPACES);
    }
    return *text == ')' && text[1 + strspn(text + 1, PADDING)] == '\0';
}

static bool read_own(pim_calls_t *calls, const char *line, pim_error_t *error)
{
    uint64_t values[2];
    if (is_call(line, "alloc", values, 1)) {
        return pim_calls_allocate(calls, values[0], error);
    }
    if (is_call(line, "free", values, 1)) {
        return pim_calls_free(calls, values[0], error);
    }
    if (is_call(line, "realloc", values, 2)) {
        return pim_calls_resize(calls, values[0], values[1], error);
    }
    if (is_call(line, "tasklet", values, 1)) {
        calls->caller = (uint32_t)values[0];
        return values[0] < PIM_TIMED_TASKLETS ||
               pim_fail(error, "a DPU's tasklets are numbered from 0 to %u",
                        PIM_TIMED_TASKLETS - 1);
    }
    return pim_fail(
        error, "expected Alloc(bytes), Free(number), Realloc(number, bytes) or Tasklet(number)");
}

/* Text before the first operation is a title, unless it looks like a damaged operation. */
static bool is_title(const char *line)
{
    return line[strcspn(line, SPACES "(")] != '(' &&
           !((strncasecmp(line, "alloc ", 6) == 0 || strncasecmp(line, "free ", 5) == 0) &&
             strpbrk(line, "0123456789") != NULL);
}

static form_t form_of(reader_t *reader, const char *line)
{
    uint64_t size;
    reader->under_valgrind |= pim_is_valgrind_message(line);
    if (pim_is_valgrind_call(line)) {
        return VALGRIND;
    }
    if (reader->under_valgrind) {
        /* The traced program's own output is mixed in, and may look like anything. */
        return is_call(line, "alloc", &size, 1) ? OWN : UNKNOWN;
    }
    if (pim_is_mtrace(line)) {
        return MTRACE;
    }
    return is_title(line) ? UNKNOWN : OWN;
}

static bool read_line(const char *line, void *context, pim_error_t *error)
{
    reader_t *reader = context;
    line += strspn(line, PADDING);
    reader->recorded |= strcmp(line, PIM_RECORDED_TITLE) == 0;
    if (*line == '\0' || (*line == '#' && !pim_is_valgrind_call(line))) {
        return true;
    }
    if (reader->most != 0 && reader->calls.trace->count >= reader->most) {
        reader->cut = true;
        return true;
    }
    if (reader->form == UNKNOWN) {
        reader->form = form_of(reader, line);
    }
    switch (reader->form) {
    case OWN:
        return *line == '#' || read_own(&reader->calls, line, error);
    case MTRACE:
        return pim_mtrace_read(&reader->mtrace, line, &reader->calls, error);
    case VALGRIND:
        return pim_valgrind_read(&reader->valgrind, line, &reader->calls, error);
    default:
        return true;
    }
}

static void tell_count(char how[PIM_HOW_BYTES], const char *what, uint64_t count)
{
    if (count != 0) {
        pim_tell_how(how, " %s: %" PRIu64 ".", what, count);
    }
}

static void tell_how(const reader_t *reader, pim_trace_t *trace)
{
    const pim_calls_t *calls = &reader->calls;
    pim_tell_how(trace->how, "Read as %s: %u allocations, %u reallocs and %u frees.",
                 forms[reader->form].title, calls->allocations, calls->resizes,
                 trace->count - calls->allocations - calls->resizes);
    tell_count(trace->how, "Left out, calls that failed", calls->failures);
    tell_count(trace->how, "Left out, frees of blocks that the log does not have live",
               calls->unknown_frees);
    tell_count(trace->how, "Left out, calls of other processes", reader->valgrind.foreign_calls);
    tell_count(trace->how, "Added, frees of blocks whose address was given out again",
               calls->missing_frees);
    if (reader->cut) {
        pim_tell_how(trace->how, " --first leaves out the rest.");
    }
}

static form_t form_named(const char *name)
{
    for (size_t index = OWN; name != NULL && index < FORMS; index++) {
        if (strcmp(forms[index].name, name) == 0) {
            return (form_t)index;
        }
    }
    return UNKNOWN;
}

bool pim_is_trace_format(const char *name)
{
    return form_named(name) != UNKNOWN;
}

bool pim_trace_read_as(const char *path, const pim_reading_t *reading, pim_trace_t *trace,
                       pim_error_t *error)
{
    *trace = (pim_trace_t){.copies = 1};
    reader_t reader = {
        .form = form_named(reading->format), .most = reading->first, .calls = {.trace = trace}};
    if (reading->format != NULL && reader.form == UNKNOWN) {
        return pim_fail(error, "a trace's --format is trace, mtrace or valgrind, not '%s'",
                        reading->format);
    }
    bool ok = pim_read_lines(path, read_line, &reader, error);
    pim_calls_close(&reader.calls);
    if (!ok) {
        return false;
    }
    if (trace->count != 0) {
        tell_how(&reader, trace);
        return true;
    }
    if (reader.recorded) {
        return pim_fail(error,
                        "%s: the kernel took no block from the heap. If it needs input from a host "
                        "program, record it there with PIM_RECORD=FILE",
                        path);
    }
    if (reader.form != UNKNOWN) {
        return pim_fail(error, "%s: no allocation, read as %s", path, forms[reader.form].title);
    }
    return pim_fail(error,
                    reader.under_valgrind
                        ? "%s: Valgrind's log has no calls; run it with --trace-malloc=yes"
                        : "%s: no line is Alloc(bytes), or a call in a log of mtrace or Valgrind",
                    path);
}
