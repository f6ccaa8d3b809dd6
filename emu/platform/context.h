/* Switching between stacks, in the way that each system offers. Only fiber.c uses this. */
#ifndef PIM_PLATFORM_CONTEXT_H
#define PIM_PLATFORM_CONTEXT_H

#include "system.h"

#include <stdbool.h>
#include <stddef.h>

#define PIM_CONTEXT_STACK_BYTES (1u << 20)

#if defined(PIM_WINDOWS)
typedef void *pim_registers_t;
#elif defined(PIM_PLAIN_POSIX)
#include <setjmp.h>
typedef jmp_buf pim_registers_t;
#else
#include <ucontext.h>
typedef ucontext_t pim_registers_t;
#endif

typedef struct {
    pim_registers_t registers;
    const void *stack; /* for ASan */
    size_t stack_bytes;
    void *tsan_fiber;
} pim_context_t;

/* A context that calls `start`, which never returns, on a stack of its own. False if the host has
 * no memory. */
bool pim_context_create(pim_context_t *context, void (*start)(void));

/* Makes the context stand for the caller's own stack. */
void pim_context_adopt(pim_context_t *context);

/* Returns when another context switches back to `from`. */
void pim_context_switch(pim_context_t *from, pim_context_t *to);

#endif
