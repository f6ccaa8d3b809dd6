#include "recording.h"

#include "device/recorder.h"

#include <errno.h>
#include <pim_malloc.h>
#include <stdlib.h>
#include <string.h>

enum { MALLOC, CALLOC, ALIGNED_ALLOC, REALLOC, FREE, INIT, INIT_UNFILLED, RESET, FUNCTIONS };

static const char *const names[FUNCTIONS] = {"pim_malloc",        "pim_calloc", "pim_aligned_alloc",
                                             "pim_realloc",       "pim_free",   "pim_init",
                                             "pim_init_unfilled", "pim_reset"};

struct pim_recording {
    pim_recorder_t *recorder;
    const pim_symbol_t *symbols[FUNCTIONS];     /* NULL for one that the program lacks */
    const pim_symbol_t *watched[FUNCTIONS + 1]; /* the others, and then NULL */
    bool misses_calls;
    pim_recorded_call_t calls[PIM_TIMED_TASKLETS];
};

static pim_recorded_call_t enter(pim_recorder_t *recorder, int function,
                                 const pim_watched_call_t *call)
{
    const uint32_t *values = call->values;
    switch (function) {
    case MALLOC:
        return pim_record_call(recorder, call->tasklet, 0, values[0]);
    case CALLOC:
        return pim_record_call(recorder, call->tasklet, 0, (uint64_t)values[0] * values[1]);
    case ALIGNED_ALLOC:
        return pim_record_call(recorder, call->tasklet, 0, values[1]);
    case REALLOC:
        return pim_record_call(recorder, call->tasklet, values[0], values[1]);
    case FREE:
        return pim_record_call(recorder, call->tasklet, values[0], 0);
    default:
        return (pim_recorded_call_t){0};
    }
}

static void observe(const pim_watched_call_t *call, void *context)
{
    pim_recording_t *recording = context;
    int function = 0;
    while (recording->symbols[function] != call->function) {
        function++;
    }
    if (!call->returning) {
        recording->calls[call->tasklet] = enter(recording->recorder, function, call);
    } else if (function == RESET || (function >= INIT && call->values[0] == PIM_OK)) {
        pim_record_reset(recording->recorder);
    } else {
        pim_record_return(recording->recorder, recording->calls[call->tasklet], call->values[0]);
    }
}

pim_recording_t *pim_recording_open(const char *path, pim_error_t *error)
{
    pim_recorder_t *recorder = pim_recorder_open(path);
    if (recorder == NULL) {
        pim_set_error(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    pim_recording_t *recording = pim_zalloc(1, sizeof *recording);
    recording->recorder = recorder;
    return recording;
}

void pim_recording_watch(pim_recording_t *recording, pim_dpu_t *dpu, const pim_program_t *program)
{
    size_t count = 0;
    for (int function = 0; function < FUNCTIONS; function++) {
        recording->symbols[function] = pim_program_symbol(program, names[function]);
        if (recording->symbols[function] != NULL) {
            recording->watched[count++] = recording->symbols[function];
        }
    }
    recording->watched[count] = NULL;
    recording->misses_calls |= pim_program_inlines_heap(program);
    pim_dpu_watch_calls(dpu, recording->watched, observe, recording);
}

static const char *or_missed_calls(const pim_recording_t *recording, const char *cause)
{
    return cause == NULL && recording->misses_calls ? "pim_new and pim_delete are recorded only if "
                                                      "the kernel is compiled with -DPIM_CHECK"
                                                    : cause;
}

const char *pim_recording_flush(pim_recording_t *recording)
{
    return or_missed_calls(recording, pim_recorder_flush(recording->recorder));
}

const char *pim_recording_close(pim_recording_t *recording)
{
    const char *cause = or_missed_calls(recording, pim_recorder_close(recording->recorder));
    free(recording);
    return cause;
}
