#include "system.h"

#include "progress.h"

#include "error.h"
#include "thread.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define QUIET_SECONDS 2
#define STEP_BYTES 256

struct pim_progress {
    pim_os_mutex_t mutex;
    pim_os_condition_t ended;
    pim_thread_t timer;
    bool has_timer;
    bool has_ended;
    bool is_late;
    char step[STEP_BYTES];
};

static void print_step(const pim_progress_t *progress)
{
    if (*progress->step != '\0') {
        (void)fprintf(stderr, "pim-emu: %s...\n", progress->step);
    }
}

static void *keep_time(void *argument)
{
    pim_progress_t *progress = argument;
    struct timespec deadline;
    (void)clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += QUIET_SECONDS;
    pim_os_lock(&progress->mutex);
    while (!progress->has_ended && !progress->is_late) {
        progress->is_late =
            pthread_cond_timedwait(&progress->ended, &progress->mutex, &deadline) == ETIMEDOUT;
    }
    if (!progress->has_ended) {
        print_step(progress);
    }
    pim_os_unlock(&progress->mutex);
    return NULL;
}

pim_progress_t *pim_progress_begin(void)
{
    pim_progress_t *progress = pim_zalloc(1, sizeof *progress);
    pim_os_mutex_init(&progress->mutex);
    pim_os_condition_init(&progress->ended);
    const char *setting = getenv("PIM_PROGRESS");
    progress->has_timer = (setting == NULL || strcmp(setting, "0") != 0) &&
                          pim_thread_start_small(&progress->timer, keep_time, progress) == 0;
    return progress;
}

void pim_progress_step(pim_progress_t *progress, const char *format, ...)
{
    pim_os_lock(&progress->mutex);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(progress->step, sizeof progress->step, format, arguments);
    va_end(arguments);
    if (progress->is_late) {
        print_step(progress);
    }
    pim_os_unlock(&progress->mutex);
}

void pim_progress_end(pim_progress_t *progress)
{
    if (progress == NULL) {
        return;
    }
    pim_os_lock(&progress->mutex);
    progress->has_ended = true;
    pim_os_wake_all(&progress->ended);
    pim_os_unlock(&progress->mutex);
    if (progress->has_timer) {
        pim_thread_join(progress->timer);
    }
    pim_os_condition_destroy(&progress->ended);
    pim_os_mutex_destroy(&progress->mutex);
    free(progress);
}
