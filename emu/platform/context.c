#include "context.h"

#include "pages.h"
#include "sanitizers.h"
#include "thread.h"

#ifdef PIM_WINDOWS

/* ---- Windows has fibers ---- */

static void WINAPI enter(void *start)
{
    ((void (*)(void))(UINT_PTR)start)();
}

bool pim_context_create(pim_context_t *context, void (*start)(void))
{
    context->registers = CreateFiberEx(0, PIM_CONTEXT_STACK_BYTES, FIBER_FLAG_FLOAT_SWITCH, enter,
                                       (void *)(UINT_PTR)start);
    return context->registers != NULL;
}

/* GetCurrentFiber reads at a small offset in a segment, which GCC mistakes for a null pointer. */
#pragma GCC diagnostic ignored "-Warray-bounds"

void pim_context_adopt(pim_context_t *context)
{
    void *converted = ConvertThreadToFiberEx(NULL, FIBER_FLAG_FLOAT_SWITCH);
    context->registers = converted != NULL ? converted : GetCurrentFiber();
}

void pim_context_switch(pim_context_t *from, pim_context_t *to)
{
    (void)from;
    SwitchToFiber(to->registers);
}

#else

/* Gives the context a stack, with a guard page below it. NULL if the host has no memory. */
static void *give_stack(pim_context_t *context)
{
    char *pages = pim_pages_map(PIM_CONTEXT_STACK_BYTES, PIM_LARGEST_PAGE_BYTES);
    if (pages == NULL) {
        return NULL;
    }
    pim_pages_forbid(pages, PIM_LARGEST_PAGE_BYTES);
    context->stack = pages + PIM_LARGEST_PAGE_BYTES;
    context->stack_bytes = PIM_CONTEXT_STACK_BYTES - PIM_LARGEST_PAGE_BYTES;
    return pages + PIM_LARGEST_PAGE_BYTES;
}

void pim_context_adopt(pim_context_t *context)
{
    (void)context;
}

#ifdef PIM_PLAIN_POSIX

/* ---- Without ucontext, a signal handler is the only code that starts on a stack of our choice.
 * It notes its registers and returns; a later longjmp enters its frame again. The method is from
 * Engelschall, "Portable Multithreading", 2000. ---- */

#include <signal.h>

#define STARTING_SIGNAL SIGURG /* debuggers pass it on without stopping */

static pim_os_mutex_t creation_lock = PIM_OS_MUTEX_INIT;
static pim_context_t *being_created;
static void (*its_start)(void);

static void note_registers(int signal)
{
    (void)signal;
    void (*volatile start)(void) = its_start;
    if (setjmp(being_created->registers) != 0) {
        start();
    }
}

static bool run_handler_on(const stack_t *stack)
{
    stack_t old_stack;
    if (sigaltstack(stack, &old_stack) != 0) {
        return false;
    }
    struct sigaction action = {.sa_handler = note_registers, .sa_flags = SA_ONSTACK};
    struct sigaction old_action;
    sigset_t ours;
    sigset_t old_mask;
    (void)sigemptyset(&ours);
    (void)sigaddset(&ours, STARTING_SIGNAL);
    (void)sigaction(STARTING_SIGNAL, &action, &old_action);
    (void)pthread_sigmask(SIG_UNBLOCK, &ours, &old_mask);
    (void)raise(STARTING_SIGNAL);
    (void)pthread_sigmask(SIG_SETMASK, &old_mask, NULL);
    (void)sigaction(STARTING_SIGNAL, &old_action, NULL);
    (void)sigaltstack(&old_stack, NULL);
    return true;
}

bool pim_context_create(pim_context_t *context, void (*start)(void))
{
    void *stack = give_stack(context);
    pim_os_lock(&creation_lock);
    being_created = context;
    its_start = start;
    bool created = stack != NULL &&
                   run_handler_on(&(stack_t){.ss_sp = stack, .ss_size = context->stack_bytes});
    pim_os_unlock(&creation_lock);
    return created;
}

void pim_context_switch(pim_context_t *from, pim_context_t *to)
{
    if (setjmp(from->registers) == 0) {
        longjmp(to->registers, 1);
    }
}

#else

/* ---- glibc and macOS have ucontext. macOS calls it deprecated, but has nothing else. ---- */

#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

bool pim_context_create(pim_context_t *context, void (*start)(void))
{
    (void)getcontext(&context->registers);
    void *stack = give_stack(context);
    if (stack == NULL) {
        return false;
    }
    context->registers.uc_stack.ss_sp = stack;
    context->registers.uc_stack.ss_size = context->stack_bytes;
    context->registers.uc_link = NULL;
    makecontext(&context->registers, start, 0);
    return true;
}

/* Does what swapcontext does. ASan replaces that function with one that prints a warning and
 * forgets the red zones of the stack that it enters. */
static void swap_unseen(ucontext_t *from, const ucontext_t *to)
{
    volatile bool resumed = false;
    (void)getcontext(from);
    if (!resumed) {
        resumed = true;
        (void)setcontext(to);
    }
}

/* Switching with this flag orders nothing, so TSan still sees races between the two fibers. */
#define TSAN_NO_SYNC 1u

/* TSan must not instrument this, because it is told of the new fiber a moment before the stack
 * changes. */
__attribute__((no_sanitize("thread"))) void pim_context_switch(pim_context_t *from,
                                                               pim_context_t *to)
{
    if (pim_sanitizers.asan_start_switch != NULL) {
        swap_unseen(&from->registers, &to->registers);
    } else {
        PIM_IF_LINKED(tsan_switch, to->tsan_fiber, TSAN_NO_SYNC);
        (void)swapcontext(&from->registers, &to->registers);
    }
}

#endif
#endif
