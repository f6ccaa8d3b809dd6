/* PIM_CHECK, PIM_DEBUG_DPU, PIM_PROFILE and PIM_RECORD: what `pim-emu run` and `pim-emu debug` show
 * of a kernel, for a host program. */
#include "host.h"
#include "timed/check/check.h"
#include "timed/debug/debug.h"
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

bool pim_host_checks(void)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    pim_os_once(&once, open_checker);
    return checker != NULL;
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

/* ---- The debugger, for one DPU ---- */

static pim_debugger_t *debugger;
static uint64_t debugged_number;

static void open_debugger(void)
{
    const char *text = getenv("PIM_DEBUG_DPU");
    if (text == NULL || *text == '\0') {
        return;
    }
    debugged_number = pim_host_setting("PIM_DEBUG_DPU", 0);
    pim_error_t error;
    debugger = pim_debugger_open(PIM_DEBUG_UNDER_HOST, &(pim_words_t){0}, &error);
    if (debugger == NULL) {
        (void)fprintf(stderr, "pim-emu: PIM_DEBUG_DPU: %s\n", error.text);
        exit(2);
    }
}

static bool is_debugged(const struct dpu_t *dpu)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    pim_os_once(&once, open_debugger);
    return debugger != NULL && dpu->number == debugged_number;
}

void pim_host_observe_engine(const struct dpu_t *dpu, pim_dpu_t *engine)
{
    if (pim_host_checks()) {
        pim_check_dpu(checker, engine, dpu->number);
    }
    if (is_debugged(dpu) && !pim_debug_dpu(debugger, engine)) {
        (void)fprintf(stderr,
                      "pim-emu: note: two allocations have a DPU %u, and gdb stays on the first\n",
                      dpu->number);
    }
}

/* ---- The profile and the recording, for the first DPU ----
 * That DPU has one launch at a time. Only the total needs a lock, since the program may exit while
 * a launch ends. */

static pim_os_mutex_t total_lock = PIM_OS_MUTEX_INIT;
static pim_tally_t *total;
static unsigned long long launches;

/* Open until the program ends, and flushed after each launch. */
static pim_recording_t *recording;

static bool is_first(const struct dpu_t *dpu)
{
    return dpu->rank->id == 0 && pim_host_index(dpu) == 0;
}

void pim_host_before_launch(const struct dpu_t *dpu)
{
    pim_error_t error;
    if (is_debugged(dpu) && !pim_can_debug(dpu->program->code, &error)) {
        pim_host_warn("PIM_DEBUG_DPU: %s", error.text);
    }
    const char *path = is_first(dpu) ? getenv("PIM_RECORD") : NULL;
    if (path == NULL || *path == '\0') {
        return;
    }
    if (recording == NULL && (recording = pim_recording_open(path, &error)) == NULL) {
        pim_host_warn("PIM_RECORD records nothing: %s", error.text);
        return;
    }
    pim_recording_watch(recording, dpu->engine, dpu->program->code);
}

static void profile_launch(const pim_program_t *program, const pim_dpu_t *engine)
{
    pim_os_lock(&total_lock);
    (void)fprintf(stderr, "pim-emu: launch %llu of the first DPU\n", ++launches);
    pim_print_counters(program, engine);
    pim_print_profile(program, engine);
    total = total != NULL ? total : pim_tally_create();
    pim_tally_add(total, program, engine);
    pim_os_unlock(&total_lock);
}

void pim_host_after_launch(const struct dpu_t *dpu)
{
    if (!is_first(dpu)) {
        return;
    }
    const char *cause = recording != NULL ? pim_recording_flush(recording) : NULL;
    if (cause != NULL) {
        pim_host_warn("the trace of PIM_RECORD is not whole: %s", cause);
    }
    if (pim_host_setting("PIM_PROFILE", 0) != 0) {
        profile_launch(dpu->program->code, dpu->engine);
    }
}

/* ---- The end of the program ---- */

static void print_total(void)
{
    pim_os_lock(&total_lock);
    if (total != NULL) {
        (void)fflush(stdout);
        (void)fprintf(stderr, "pim-emu: total of the first DPU's %llu launch%s\n", launches,
                      launches == 1 ? "" : "es");
        pim_tally_finish(total);
        total = NULL;
    }
    pim_os_unlock(&total_lock);
}

/* A destructor runs after the program's own exit handlers, so changing the status cuts none off. */
__attribute__((destructor)) static void finish_observing(void)
{
    print_total();
    pim_error_t summary;
    bool is_sound = checker == NULL || pim_checker_finish(checker, &summary);
    pim_error_t error;
    if (debugger != NULL && !pim_debugger_finish(debugger, !is_sound, &error)) {
        (void)fprintf(stderr, "pim-emu: PIM_DEBUG_DPU: %s\n", error.text);
    }
    if (!is_sound) {
        (void)fflush(NULL);
        (void)fprintf(stderr, "pim-emu: %s\n", summary.text);
        _Exit(EXIT_FAILURE);
    }
}
