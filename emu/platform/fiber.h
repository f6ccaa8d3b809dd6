/* Stacks that take turns on one host thread. A switch costs a system call or two at most, where
 * handing over between threads would cost two trips through the host's scheduler. */
#ifndef PIM_PLATFORM_FIBER_H
#define PIM_PLATFORM_FIBER_H

typedef struct pim_fiber pim_fiber_t;

/* A fiber that starts `body`, which never returns, when it is first switched to. It lasts as long
 * as the process. NULL if the host has no memory. */
pim_fiber_t *pim_fiber_create(void (*body)(void));

/* The fiber that stands for the caller's own stack, until the thread's next call of this. */
pim_fiber_t *pim_fiber_adopt(void);

/* Returns when another fiber switches back to `from`. */
void pim_fiber_switch(pim_fiber_t *from, pim_fiber_t *to);

#endif
