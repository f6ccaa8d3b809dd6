#include "record.h"

#include "device/recorder.h"

#include <errno.h>
#include <pim_malloc.h>
#include <string.h>

enum { MALLOC, CALLOC, ALIGNED_ALLOC, REALLOC, FREE, INIT, RESET, FUNCTIONS };

static const char *const names[FUNCTIONS] = {"pim_malloc",  "pim_calloc", "pim_aligned_alloc",
                                             "pim_realloc", "pim_free",   "pim_init",
                                             "pim_reset"};

typedef struct {
    pim_recorder_t *recorder;
    const pim_symbol_t *symbols[FUNCTIONS]; /* NULL for one that the program lacks */
    pim_recorded_call_t calls[PIM_TIMED_TASKLETS];
} recording_t;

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
    recording_t *recording = context;
    int function = 0;
    while (recording->symbols[function] != call->function) {
        function++;
    }
    if (!call->returning) {
        recording->calls[call->tasklet] = enter(recording->recorder, function, call);
    } else if (function == RESET || (function == INIT && call->values[0] == PIM_OK)) {
        pim_record_reset(recording->recorder);
    } else {
        pim_record_return(recording->recorder, recording->calls[call->tasklet], call->values[0]);
    }
}

bool pim_launch_recorded(pim_dpu_t *dpu, const pim_program_t *program, uint64_t cycle_limit,
                         const char *path, pim_error_t *error)
{
    recording_t recording = {.recorder = pim_recorder_open(path)};
    if (recording.recorder == NULL) {
        return pim_fail(error, "%s: %s", path, strerror(errno));
    }
    const pim_symbol_t *watched[FUNCTIONS + 1] = {NULL};
    size_t count = 0;
    for (int function = 0; function < FUNCTIONS; function++) {
        recording.symbols[function] = pim_program_symbol(program, names[function]);
        if (recording.symbols[function] != NULL) {
            watched[count++] = recording.symbols[function];
        }
    }
    pim_dpu_watch_calls(dpu, watched, observe, &recording);
    bool ok = pim_dpu_launch(dpu, cycle_limit, error);
    const char *cause = pim_recorder_close(recording.recorder);
    return ok && (cause == NULL || pim_fail(error, "%s: %s", path, cause));
}
