/* The host's threads, their locks, and its clocks. MinGW has POSIX threads too. */
#ifndef PIM_PLATFORM_THREAD_H
#define PIM_PLATFORM_THREAD_H

#include <pthread.h>
#include <stdint.h>

typedef pthread_t pim_thread_t;

/* These give 0 or an errno value. The stack has 8 MiB on every system, or 1 MiB if it is small. */
int pim_thread_start(pim_thread_t *thread, void *(*body)(void *), void *argument);
int pim_thread_start_small(pim_thread_t *thread, void *(*body)(void *), void *argument);

/* Every thread that was started must be either joined or detached. */
void pim_thread_join(pim_thread_t thread);
void pim_thread_detach(pim_thread_t thread);

void pim_thread_yield(void);
void pim_thread_sleep(uint32_t microseconds);

/* The processor time that the calling thread has used, and a clock that never goes back. */
double pim_thread_seconds(void);
double pim_wall_seconds(void);

/* A static mutex starts as PIM_OS_MUTEX_INIT; any other needs the two calls. */
typedef pthread_mutex_t pim_os_mutex_t;
#define PIM_OS_MUTEX_INIT PTHREAD_MUTEX_INITIALIZER
void pim_os_mutex_init(pim_os_mutex_t *mutex);
void pim_os_mutex_destroy(pim_os_mutex_t *mutex);
void pim_os_lock(pim_os_mutex_t *mutex);
void pim_os_unlock(pim_os_mutex_t *mutex);

/* A wait unlocks the mutex while it lasts. It may end without a reason, so wait in a loop. */
typedef pthread_cond_t pim_os_condition_t;
#define PIM_OS_CONDITION_INIT PTHREAD_COND_INITIALIZER
void pim_os_condition_init(pim_os_condition_t *condition);
void pim_os_condition_destroy(pim_os_condition_t *condition);
void pim_os_wait(pim_os_condition_t *condition, pim_os_mutex_t *mutex);
void pim_os_wake_all(pim_os_condition_t *condition);

/* The first caller runs `action`, and the others wait until it is done. */
typedef pthread_once_t pim_os_once_t;
#define PIM_OS_ONCE_INIT PTHREAD_ONCE_INIT
void pim_os_once(pim_os_once_t *once, void (*action)(void));

#endif
