#include <errno.h>
#include <handshake.h>

static uint8_t __atomic_bit lock;

/* By notifier: 1 + the tasklet that sleeps at the meeting, which may be the notifier; or 0. */
static uint8_t sleeper[PIM_ENGINE_TASKLETS];

/* Called with the lock. */
static void meet(sysname_t notifier)
{
    uint32_t other = sleeper[notifier];
    if (other == 0) {
        sleeper[notifier] = (uint8_t)(me() + 1);
        pim_engine_sleep(&lock);
    } else {
        sleeper[notifier] = 0;
        pim_engine_wake(other - 1);
        pim_engine_release(&lock);
    }
}

__weak void handshake_notify(void)
{
    pim_engine_acquire(&lock);
    meet(me());
}

__weak int handshake_wait_for(sysname_t notifier)
{
    if (notifier >= PIM_ENGINE_TASKLETS) {
        pim_engine_fault("handshake_wait_for: no such tasklet");
    }
    pim_engine_acquire(&lock);
    if (sleeper[notifier] != 0 && sleeper[notifier] != notifier + 1) {
        pim_engine_release(&lock);
        return errno = EALREADY;
    }
    meet(notifier);
    return 0;
}
