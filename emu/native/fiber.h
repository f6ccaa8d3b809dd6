/* Stacks that take turns on one host thread. A switch costs a system call or two, where handing
 * over between threads would cost two trips through the host's scheduler. */
#ifndef PIM_NATIVE_FIBER_H
#define PIM_NATIVE_FIBER_H

#include <stddef.h>
#include <ucontext.h>

typedef struct {
    ucontext_t context;
    const void *stack;
    size_t stack_bytes;
    void *tsan_fiber;
    void (*body)(void);
} pim_fiber_t;

/* A fiber that starts `body`, which never returns, when it is first switched to. It lasts as long
 * as the process. NULL if the host has no memory. */
pim_fiber_t *pim_fiber_create(void (*body)(void));

/* Makes `fiber` stand for the caller's own stack. */
void pim_fiber_adopt(pim_fiber_t *fiber);

/* Returns when another fiber switches back to `from`. */
void pim_fiber_switch(pim_fiber_t *from, pim_fiber_t *to);

#endif
