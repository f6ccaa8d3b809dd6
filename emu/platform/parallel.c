#include "system.h"

#include "parallel.h"

#include "error.h"
#include "thread.h"

#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    size_t next;
    size_t count;
    void (*task)(size_t index, void *context);
    void *context;
} work_t;

static long usable_cores(void)
{
#ifdef PIM_WINDOWS
    return pthread_num_processors_np();
#else
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return CPU_COUNT(&allowed);
    }
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
#endif
}

size_t pim_cores(void)
{
    const char *jobs = getenv("PIM_JOBS");
    long cores = jobs != NULL ? strtol(jobs, NULL, 10) : 0;
    if (cores < 1) {
        cores = usable_cores();
    }
    return cores > 1 ? (size_t)cores : 1;
}

static void *work_off(void *argument)
{
    work_t *work = argument;
    for (;;) {
        size_t index = __atomic_fetch_add(&work->next, 1, __ATOMIC_RELAXED);
        if (index >= work->count) {
            return NULL;
        }
        work->task(index, work->context);
    }
}

void pim_parallel_for(size_t count, void (*task)(size_t index, void *context), void *context)
{
    work_t work = {0, count, task, context};
    size_t width = count > 1 ? pim_cores() : 1;
    width = width < count ? width : count;
    pim_thread_t *threads = pim_zalloc(width, sizeof *threads);
    size_t started = 0;
    while (started + 1 < width && pim_thread_start(&threads[started], work_off, &work) == 0) {
        started++;
    }
    (void)work_off(&work);
    while (started != 0) {
        pim_thread_join(threads[--started]);
    }
    free(threads);
}
