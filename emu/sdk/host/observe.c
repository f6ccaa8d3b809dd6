/* PIM_PROFILE and PIM_RECORD: what `pim-emu run` shows of a kernel, for a host program's first DPU.
 * That DPU has one launch at a time, so no lock is needed. */
#include "host.h"
#include "timed/profile.h"
#include "timed/recording.h"

/* Open until the program ends, and flushed after each launch. */
static pim_recording_t *recording;

static bool is_first(const struct dpu_t *dpu)
{
    return dpu->rank->id == 0 && pim_host_index(dpu) == 0;
}

void pim_host_before_launch(const struct dpu_t *dpu)
{
    const char *path = is_first(dpu) ? getenv("PIM_RECORD") : NULL;
    if (path == NULL || *path == '\0') {
        return;
    }
    pim_error_t error;
    if (recording == NULL && (recording = pim_recording_open(path, &error)) == NULL) {
        pim_host_warn("PIM_RECORD records nothing: %s", error.text);
        return;
    }
    pim_recording_watch(recording, dpu->engine, dpu->program->code);
}

void pim_host_after_launch(const struct dpu_t *dpu)
{
    static unsigned long long launches;
    if (!is_first(dpu)) {
        return;
    }
    const char *cause = recording != NULL ? pim_recording_flush(recording) : NULL;
    if (cause != NULL) {
        pim_host_warn("the trace of PIM_RECORD is not whole: %s", cause);
    }
    if (pim_host_setting("PIM_PROFILE", 0) != 0) {
        (void)fprintf(stderr, "pim-emu: launch %llu of the first DPU\n", ++launches);
        pim_print_counters(dpu->program->code, dpu->engine);
        pim_print_profile(dpu->program->code, dpu->engine);
    }
}
