/* PIM_CHECK, PIM_PROFILE and PIM_RECORD: what `pim-emu run` shows of a kernel, for a host program.
 */
#include "host.h"
#include "timed/check/check.h"
#include "timed/profile.h"
#include "timed/recording.h"

/* ---- The checker, for every DPU ---- */

static pim_checker_t *checker;

static void open_checker(void)
{
    if (pim_host_setting("PIM_CHECK", 0) == 0) {
        return;
    }
    const char *path = getenv("PIM_SUPPRESS");
    pim_error_t error;
    checker = pim_checker_open(path != NULL && *path != '\0' ? path : NULL, &error);
    if (checker == NULL) {
        (void)fprintf(stderr, "pim-emu: PIM_SUPPRESS: %s\n", error.text);
        exit(2);
    }
}

/* A destructor runs after the program's own exit handlers, so changing the status cuts none off. */
__attribute__((destructor)) static void finish_checking(void)
{
    pim_error_t summary;
    if (checker != NULL && !pim_checker_finish(checker, &summary)) {
        (void)fflush(NULL);
        (void)fprintf(stderr, "pim-emu: %s\n", summary.text);
        _Exit(EXIT_FAILURE);
    }
}

bool pim_host_checks(void)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    pim_os_once(&once, open_checker);
    return checker != NULL;
}

void pim_host_check_engine(const struct dpu_t *dpu, pim_dpu_t *engine)
{
    if (pim_host_checks()) {
        pim_check_dpu(checker, engine, dpu->number);
    }
}

void pim_host_note_block(const struct dpu_t *dpu, pim_host_event_t event, uint32_t address,
                         uint32_t bytes)
{
    pim_host_lock();
    bool is_idle = dpu->rank->jobs == 0 && dpu->rank->running == 0;
    pim_host_unlock();
    /* A launch that was queued before a free may still use the block, so that is only forgotten. */
    pim_block_news_t news = PIM_BLOCKS_FORGOTTEN;
    if (event == PIM_HOST_ALLOCATED) {
        news = PIM_BLOCK_ALLOCATED;
    } else if (event == PIM_HOST_FREED && is_idle) {
        news = PIM_BLOCK_FREED;
    }
    pim_check_host_block(dpu->engine, news, address, bytes);
}

/* ---- The profile and the recording, for the first DPU ----
 * That DPU has one launch at a time, so they need no lock. */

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
