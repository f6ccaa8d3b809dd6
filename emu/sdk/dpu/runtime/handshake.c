/* Each notifier has a meeting place of its own, with an atomic bit. */
#include <defs.h>
#include <errno.h>
#include <handshake.h>
#include <stdint.h>

/* These are the last of the hardware's bits, which no variable gets. */
#define MEETING_LOCK(notifier) PIM_BIT_AT(DPU_NR_ATOMIC_BITS - DPU_NR_THREADS, notifier)

/* By notifier: 1 + the tasklet that sleeps at the meeting, which may be the notifier; or 0. */
static PIM_RUNTIME_STATE uint8_t sleeper[DPU_NR_THREADS];

/* Called with the notifier's lock. */
static inline void meet(sysname_t notifier, uint32_t other)
{
    if (other == 0) {
        sleeper[notifier] = (uint8_t)(me() + 1);
        pim_engine_sleep(MEETING_LOCK(notifier));
    } else {
        sleeper[notifier] = 0;
        pim_engine_wake(other - 1);
        pim_engine_release(MEETING_LOCK(notifier));
    }
}

PIM_REPLACEABLE void handshake_notify(void)
{
    pim_engine_acquire(MEETING_LOCK(me()));
    meet(me(), sleeper[me()]);
}

PIM_REPLACEABLE int handshake_wait_for(sysname_t notifier)
{
    if (notifier >= DPU_NR_THREADS) {
        pim_engine_fault("handshake_wait_for: no such tasklet");
    }
    pim_engine_acquire(MEETING_LOCK(notifier));
    uint32_t other = sleeper[notifier];
    if (other != 0 && other != notifier + 1) {
        pim_engine_release(MEETING_LOCK(notifier));
        return errno = EALREADY;
    }
    meet(notifier, other);
    return 0;
}
