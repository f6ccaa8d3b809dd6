/* A meeting of two tasklets: whichever comes first sleeps until the other does. */
#ifndef PIM_SDK_HANDSHAKE_H
#define PIM_SDK_HANDSHAKE_H

#include <sysdef.h>
#ifndef __PIM_STRICT__
#include <defs.h>
#elif !defined(PIM_SDK_DEFS_H) /* an undeclared function would fail only when it is linked */
#define me() me_is_declared_in_defs_h
#endif

void handshake_notify(void);

/* Gives 0; or EALREADY, also in errno, if another tasklet is waiting for `notifier`. */
int handshake_wait_for(sysname_t notifier);

#endif
