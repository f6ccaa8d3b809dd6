/* Saying something about a crash before the process ends. On Windows these calls do nothing. */
#ifndef PIM_PLATFORM_CRASHES_H
#define PIM_PLATFORM_CRASHES_H

/* `what` is a phrase such as "access through NULL, at address 0x8". The reporter runs on the thread
 * that crashed, so the crash is on its call stack. */
typedef void pim_crash_reporter_t(const char *what);

/* Between these two calls, the first crash of any thread is given to `report`. The crash then goes
 * on to whoever would have had it: a test framework, a sanitizer, a fuzzer or the system. */
void pim_crashes_watch(pim_crash_reporter_t *report);
void pim_crashes_unwatch(void);

/* Between these two calls, the calling thread has a spare stack for the reporter, so that an
 * overflow of its own stack is reported too. Give the result of the first to the second. */
void *pim_crashes_add_stack(void);
void pim_crashes_remove_stack(void *stack);

#endif
