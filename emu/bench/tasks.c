/* Work that may fail, on every core, with progress on a terminal. */
#include "bench.h"
#include "platform/parallel.h"
#include "platform/paths.h"
#include "platform/thread.h"

#include <stdio.h>

#define CLEAR_LINE "\r\033[K"

typedef struct {
    const char *label; /* NULL if no progress is shown */
    pim_task_t task;
    void *context;
    pim_error_t *error;
    size_t count;
    size_t done;
    size_t failed; /* the lowest index of a task that failed, or `count` */
} tasks_t;

static pim_os_mutex_t mutex = PIM_OS_MUTEX_INIT;

/* Tasks may run tasks of their own. Only the outermost ones show progress. */
static bool showing;

static void show(const tasks_t *tasks)
{
    if (tasks->label != NULL) {
        (void)fprintf(stderr, CLEAR_LINE "%s: %zu of %zu", tasks->label, tasks->done, tasks->count);
    }
}

static void run_one(size_t index, void *context)
{
    tasks_t *tasks = context;
    pim_error_t error = {""};
    pim_os_lock(&mutex);
    bool wanted = index < tasks->failed;
    pim_os_unlock(&mutex);
    if (!wanted) {
        return;
    }
    bool ok = tasks->task(index, tasks->context, &error);
    pim_os_lock(&mutex);
    if (!ok && index < tasks->failed) {
        tasks->failed = index;
        *tasks->error = error;
    }
    tasks->done++;
    show(tasks);
    pim_os_unlock(&mutex);
}

bool pim_run_tasks(const char *label, size_t count, pim_task_t task, void *context,
                   pim_error_t *error)
{
    tasks_t tasks = {
        .task = task, .context = context, .error = error, .count = count, .failed = count};
    if (!showing && pim_is_terminal(stderr)) {
        showing = true;
        tasks.label = label;
    }
    show(&tasks);
    pim_parallel_for(count, run_one, &tasks);
    if (tasks.label != NULL) {
        (void)fputs(CLEAR_LINE, stderr);
        showing = false;
    }
    return tasks.failed == count;
}
