#include "system.h"

#include "crashes.h"

#ifdef PIM_WINDOWS

void pim_crashes_watch(pim_crash_reporter_t *report)
{
    (void)report;
}

void pim_crashes_unwatch(void)
{
}

void *pim_crashes_add_stack(void)
{
    return NULL;
}

void pim_crashes_remove_stack(void *stack)
{
    (void)stack;
}

#else

#include "thread.h"

#include <inttypes.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define SPARE_STACK_BYTES (96u << 10)
#define NULL_PAGE_BYTES 4096u

static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
#define SIGNALS (sizeof signals / sizeof signals[0])

static pim_os_mutex_t lock = PIM_OS_MUTEX_INIT;
static pim_crash_reporter_t *reporter; /* NULL while crashes are not watched */
static struct sigaction displaced[SIGNALS];

static void restore_handlers(void)
{
    for (size_t index = 0; reporter != NULL && index < SIGNALS; index++) {
        (void)sigaction(signals[index], &displaced[index], NULL);
    }
    reporter = NULL;
}

/* Whether the signal came from kill or raise, and not from an instruction. */
static bool was_sent(const siginfo_t *info)
{
    return info->si_code <= 0 || info->si_code == SI_USER;
}

static void report_signal(const siginfo_t *info)
{
    if (info->si_signo == SIGFPE) {
        reporter("division by zero, or a quotient that does not fit");
    } else if (info->si_signo == SIGILL) {
        reporter("trap or illegal instruction");
    } else {
        char what[96];
        uintptr_t address = (uintptr_t)info->si_addr;
        bool is_null = address < NULL_PAGE_BYTES && info->si_code == SEGV_MAPERR;
        (void)snprintf(what, sizeof what, "%s, at address 0x%" PRIxPTR,
                       is_null ? "access through NULL" : "bad pointer or stack overflow", address);
        reporter(what);
    }
}

/* When this returns, the instruction that crashed runs again, and so reaches the restored handler.
 * The lock makes other threads that crash wait until the report is complete. */
static void handle(int signal, siginfo_t *info, void *registers)
{
    static __thread bool reporting;
    (void)registers;
    if (!reporting) { /* otherwise the reporter itself has crashed, and still holds the lock */
        reporting = true;
        pim_os_lock(&lock);
        if (reporter != NULL && !was_sent(info)) {
            report_signal(info);
        }
    }
    restore_handlers();
    reporting = false;
    pim_os_unlock(&lock);
    if (was_sent(info)) {
        (void)raise(signal);
    }
}

void pim_crashes_watch(pim_crash_reporter_t *report)
{
    struct sigaction ours = {.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    ours.sa_sigaction = handle;
    pim_os_lock(&lock);
    reporter = report;
    for (size_t index = 0; index < SIGNALS; index++) {
        struct sigaction old;
        if (sigaction(signals[index], &ours, &old) == 0 && old.sa_sigaction != handle) {
            displaced[index] = old;
        }
    }
    pim_os_unlock(&lock);
}

void pim_crashes_unwatch(void)
{
    pim_os_lock(&lock);
    restore_handlers();
    pim_os_unlock(&lock);
}

/* A thread that already has a spare stack, as under ASan, keeps that one. */
void *pim_crashes_add_stack(void)
{
    stack_t stack;
    if (sigaltstack(NULL, &stack) != 0 || (stack.ss_flags & SS_DISABLE) == 0) {
        return NULL;
    }
    stack = (stack_t){.ss_sp = malloc(SPARE_STACK_BYTES), .ss_size = SPARE_STACK_BYTES};
    if (stack.ss_sp != NULL) {
        (void)sigaltstack(&stack, NULL);
    }
    return stack.ss_sp;
}

void pim_crashes_remove_stack(void *stack)
{
    if (stack != NULL) {
        /* macOS checks the size even of a stack that is being taken away. */
        (void)sigaltstack(&(stack_t){.ss_flags = SS_DISABLE, .ss_size = SPARE_STACK_BYTES}, NULL);
        free(stack);
    }
}

#endif
