/* The lock over all ranks, and the library's threads. */
#include "host.h"

static pim_os_mutex_t lock = PIM_OS_MUTEX_INIT;
static pim_os_condition_t change = PIM_OS_CONDITION_INIT;

void pim_host_lock(void)
{
    pim_os_lock(&lock);
}

void pim_host_unlock(void)
{
    pim_os_unlock(&lock);
}

void pim_host_await_change(void)
{
    pim_os_wait(&change, &lock);
}

void pim_host_changed(void)
{
    pim_os_wake_all(&change);
}

void pim_host_spawn(void *(*body)(void *), void *argument)
{
    pim_thread_t thread;
    int failure = pim_thread_start(&thread, body, argument);
    if (failure != 0) {
        (void)fprintf(stderr, "pim-emu: the host refused a thread: %s\n", strerror(failure));
        abort();
    }
    pim_thread_detach(thread);
}
