/* What barriers and semaphores share. */
#ifndef PIM_SDK_PIM_WAITING_H
#define PIM_SDK_PIM_WAITING_H

#include <atomic_bit.h>

#define PIM_NO_WAITER 0xff
#define PIM_OWN_BIT 0xff

#ifdef __PIM_STRICT__
#define PIM_REQUIRE_SMALL(count) PIM_REQUIRE((count) < 128, "the count must be below 128")
#else
#define PIM_REQUIRE_SMALL(count) PIM_REQUIRE(1, "any count will do")
#endif

#endif
