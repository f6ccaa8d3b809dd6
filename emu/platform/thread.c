#include "system.h"

#include "thread.h"

#include <sched.h>
#include <time.h>

#define STACK_BYTES (8u << 20)
#define SMALL_STACK_BYTES (1u << 20)
#define MICROSECONDS_A_SECOND 1000000u

static int start(pim_thread_t *thread, size_t stack_bytes, void *(*body)(void *), void *argument)
{
    pthread_attr_t attributes;
    (void)pthread_attr_init(&attributes);
    (void)pthread_attr_setstacksize(&attributes, stack_bytes);
    int error = pthread_create(thread, &attributes, body, argument);
    (void)pthread_attr_destroy(&attributes);
    return error;
}

int pim_thread_start(pim_thread_t *thread, void *(*body)(void *), void *argument)
{
    return start(thread, STACK_BYTES, body, argument);
}

int pim_thread_start_small(pim_thread_t *thread, void *(*body)(void *), void *argument)
{
    return start(thread, SMALL_STACK_BYTES, body, argument);
}

void pim_thread_join(pim_thread_t thread)
{
    (void)pthread_join(thread, NULL);
}

void pim_thread_detach(pim_thread_t thread)
{
    (void)pthread_detach(thread);
}

void pim_thread_yield(void)
{
    (void)sched_yield();
}

void pim_thread_sleep(uint32_t microseconds)
{
    struct timespec pause = {.tv_sec = (time_t)(microseconds / MICROSECONDS_A_SECOND),
                             .tv_nsec = (long)(microseconds % MICROSECONDS_A_SECOND) * 1000};
    (void)nanosleep(&pause, NULL);
}

static double seconds_on(clockid_t clock)
{
    struct timespec now;
    (void)clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double pim_thread_seconds(void)
{
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

double pim_wall_seconds(void)
{
    return seconds_on(CLOCK_MONOTONIC);
}

void pim_os_mutex_init(pim_os_mutex_t *mutex)
{
    (void)pthread_mutex_init(mutex, NULL);
}

void pim_os_mutex_destroy(pim_os_mutex_t *mutex)
{
    (void)pthread_mutex_destroy(mutex);
}

void pim_os_lock(pim_os_mutex_t *mutex)
{
    (void)pthread_mutex_lock(mutex);
}

void pim_os_unlock(pim_os_mutex_t *mutex)
{
    (void)pthread_mutex_unlock(mutex);
}

void pim_os_condition_init(pim_os_condition_t *condition)
{
    (void)pthread_cond_init(condition, NULL);
}

void pim_os_condition_destroy(pim_os_condition_t *condition)
{
    (void)pthread_cond_destroy(condition);
}

void pim_os_wait(pim_os_condition_t *condition, pim_os_mutex_t *mutex)
{
    (void)pthread_cond_wait(condition, mutex);
}

void pim_os_wake_all(pim_os_condition_t *condition)
{
    (void)pthread_cond_broadcast(condition);
}

void pim_os_once(pim_os_once_t *once, void (*action)(void))
{
    (void)pthread_once(once, action);
}
