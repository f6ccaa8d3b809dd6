/* The calls into ASan and TSan that the engine makes. They are weak, and so null without the
 * sanitizer: one build of the library serves programs with and without it. */
#ifndef PIM_NATIVE_SANITIZERS_H
#define PIM_NATIVE_SANITIZERS_H

#include <stddef.h>

#define PIM_WEAK __attribute__((weak))

/* Calls a function of the sanitizer, if it is there. */
#define PIM_IF_LINKED(function, ...) (function != NULL ? (void)function(__VA_ARGS__) : (void)0)

PIM_WEAK void __asan_poison_memory_region(const volatile void *start, size_t bytes);
PIM_WEAK void __asan_unpoison_memory_region(const volatile void *start, size_t bytes);
PIM_WEAK void __asan_set_error_report_callback(void (*callback)(const char *report));
PIM_WEAK void *__asan_get_report_address(void);
PIM_WEAK int __asan_get_report_access_type(void); /* 1: a write */
PIM_WEAK size_t __asan_get_report_access_size(void);
PIM_WEAK void __sanitizer_start_switch_fiber(void **saved, const void *stack, size_t bytes);
PIM_WEAK void __sanitizer_finish_switch_fiber(void *saved, const void **from, size_t *from_bytes);

/* Switching with this flag orders nothing, so TSan still sees races between the two fibers. */
#define PIM_TSAN_SWITCH_NO_SYNC 1u

PIM_WEAK void *__tsan_get_current_fiber(void);
PIM_WEAK void *__tsan_create_fiber(unsigned flags);
PIM_WEAK void __tsan_switch_to_fiber(void *fiber, unsigned flags);
PIM_WEAK void __tsan_acquire(void *address);
PIM_WEAK void __tsan_release(void *address);
PIM_WEAK void AnnotateIgnoreSyncBegin(const char *file, int line);
PIM_WEAK void AnnotateIgnoreSyncEnd(const char *file, int line);
PIM_WEAK void AnnotateIgnoreWritesBegin(const char *file, int line);
PIM_WEAK void AnnotateIgnoreWritesEnd(const char *file, int line);

/* Between these TSan sees none of the caller's reads and writes. The scheduler is shared by
 * tasklets that must not look ordered, although only one of them runs at a time. */
static inline void pim_tsan_hide(void)
{
    PIM_IF_LINKED(AnnotateIgnoreWritesBegin, __FILE__, __LINE__);
}

static inline void pim_tsan_show(void)
{
    PIM_IF_LINKED(AnnotateIgnoreWritesEnd, __FILE__, __LINE__);
}

#endif
