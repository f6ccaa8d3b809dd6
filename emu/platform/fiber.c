/* A fiber is a context whose switches are announced to the sanitizers. */
#include "context.h"

#include "fiber.h"
#include "pages.h"
#include "sanitizers.h"

struct pim_fiber {
    pim_context_t context;
    void (*body)(void);
};

/* The two ends of the switch under way. */
static __thread pim_fiber_t *leaving;
static __thread pim_fiber_t *entering;

/* Completes a switch. ASan answers with the bounds of the stack that was left, and that is how an
 * adopted fiber learns its own. */
static void arrive(void *asan_state)
{
    PIM_IF_LINKED(asan_finish_switch, asan_state, &leaving->context.stack,
                  &leaving->context.stack_bytes);
}

static void start(void)
{
    arrive(NULL);
    entering->body();
}

/* A fiber is never freed. It gets pages of its own, since a leak checker would report a block from
 * malloc once the fiber's thread has ended. */
pim_fiber_t *pim_fiber_create(void (*body)(void))
{
    pim_fiber_t *fiber = pim_pages_map(PIM_LARGEST_PAGE_BYTES, PIM_LARGEST_PAGE_BYTES);
    if (fiber == NULL) {
        return NULL;
    }
    if (!pim_context_create(&fiber->context, start)) {
        pim_pages_unmap(fiber, PIM_LARGEST_PAGE_BYTES);
        return NULL;
    }
    fiber->body = body;
    if (pim_sanitizers.tsan_create_fiber != NULL) {
        fiber->context.tsan_fiber = pim_sanitizers.tsan_create_fiber(0);
    }
    return fiber;
}

pim_fiber_t *pim_fiber_adopt(void)
{
    static __thread pim_fiber_t own;
    pim_context_adopt(&own.context);
    if (pim_sanitizers.tsan_current_fiber != NULL) {
        own.context.tsan_fiber = pim_sanitizers.tsan_current_fiber();
    }
    return &own;
}

void pim_fiber_switch(pim_fiber_t *from, pim_fiber_t *to)
{
    void *asan_state = NULL;
    leaving = from;
    entering = to;
    PIM_IF_LINKED(asan_start_switch, &asan_state, to->context.stack, to->context.stack_bytes);
    pim_context_switch(&from->context, &to->context);
    arrive(asan_state);
}
