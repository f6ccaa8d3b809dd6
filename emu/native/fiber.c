#include "fiber.h"

#include "sanitizers.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>

#define MAPPING_BYTES (1u << 20)
#define GUARD_BYTES (64u << 10) /* the largest page of any host */

/* The two ends of the switch under way. */
static __thread pim_fiber_t *leaving;
static __thread pim_fiber_t *entering;

/* ASan tells where the stack that we came from lies, which is how an adopted fiber learns it. */
static void arrive(void *asan_state)
{
    PIM_IF_LINKED(__sanitizer_finish_switch_fiber, asan_state, &leaving->stack,
                  &leaving->stack_bytes);
}

static void start(void)
{
    arrive(NULL);
    entering->body();
}

static void prepare(pim_fiber_t *fiber, uint8_t *stack, size_t stack_bytes)
{
    fiber->stack = stack;
    fiber->stack_bytes = stack_bytes;
    (void)getcontext(&fiber->context);
    fiber->context.uc_stack.ss_sp = stack;
    fiber->context.uc_stack.ss_size = stack_bytes;
    fiber->context.uc_link = NULL;
    makecontext(&fiber->context, start, 0);
}

/* One mapping holds a guard, the stack and, at the top, the fiber. */
pim_fiber_t *pim_fiber_create(void (*body)(void))
{
    uint8_t *mapping =
        mmap(NULL, MAPPING_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {
        return NULL;
    }
    (void)mprotect(mapping, GUARD_BYTES, PROT_NONE);
    pim_fiber_t *fiber = (pim_fiber_t *)(void *)(mapping + MAPPING_BYTES) - 1;
    fiber->body = body;
    fiber->tsan_fiber = __tsan_create_fiber != NULL ? __tsan_create_fiber(0) : NULL;
    prepare(fiber, mapping + GUARD_BYTES, MAPPING_BYTES - GUARD_BYTES - sizeof *fiber);
    return fiber;
}

void pim_fiber_adopt(pim_fiber_t *fiber)
{
    fiber->tsan_fiber = __tsan_get_current_fiber != NULL ? __tsan_get_current_fiber() : NULL;
}

/* ASan's own swapcontext warns, and forgets the red zones of the stack that it enters. */
static void swap_unseen(ucontext_t *from, const ucontext_t *to)
{
    volatile bool resumed = false;
    (void)getcontext(from);
    if (!resumed) {
        resumed = true;
        (void)setcontext(to);
    }
}

/* Not instrumented: TSan changes fibers a moment before the stack does. */
__attribute__((no_sanitize("thread"))) void pim_fiber_switch(pim_fiber_t *from, pim_fiber_t *to)
{
    leaving = from;
    entering = to;
    if (__sanitizer_start_switch_fiber != NULL) {
        void *asan_state = NULL;
        __sanitizer_start_switch_fiber(&asan_state, to->stack, to->stack_bytes);
        swap_unseen(&from->context, &to->context);
        arrive(asan_state);
    } else {
        PIM_IF_LINKED(__tsan_switch_to_fiber, to->tsan_fiber, PIM_TSAN_SWITCH_NO_SYNC);
        (void)swapcontext(&from->context, &to->context);
    }
}
