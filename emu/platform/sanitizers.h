/* The calls into ASan and TSan that the engine makes. They are found when the program starts, so
 * one build of the library serves programs with and without a sanitizer. */
#ifndef PIM_PLATFORM_SANITIZERS_H
#define PIM_PLATFORM_SANITIZERS_H

#include <stddef.h>

/* Each entry has the result's type, our name for the call, the sanitizer's name and the parameters.
 */
#define PIM_SANITIZER_CALLS(CALL)                                                                  \
    CALL(void, asan_poison, __asan_poison_memory_region, const volatile void *start, size_t bytes) \
    CALL(void, asan_unpoison, __asan_unpoison_memory_region, const volatile void *start,           \
         size_t bytes)                                                                             \
    CALL(void, asan_on_report, __asan_set_error_report_callback, void (*callback)(const char *))   \
    CALL(int, asan_is_reporting, __asan_report_present, void)                                      \
    CALL(void *, asan_report_address, __asan_get_report_address, void)                             \
    CALL(int, asan_report_is_write, __asan_get_report_access_type, void)                           \
    CALL(size_t, asan_report_bytes, __asan_get_report_access_size, void)                           \
    CALL(void, asan_start_switch, __sanitizer_start_switch_fiber, void **saved, const void *stack, \
         size_t bytes)                                                                             \
    CALL(void, asan_finish_switch, __sanitizer_finish_switch_fiber, void *saved,                   \
         const void **from, size_t *from_bytes)                                                    \
    CALL(void *, tsan_current_fiber, __tsan_get_current_fiber, void)                               \
    CALL(void *, tsan_create_fiber, __tsan_create_fiber, unsigned flags)                           \
    CALL(void, tsan_switch, __tsan_switch_to_fiber, void *fiber, unsigned flags)                   \
    CALL(void, tsan_acquire, __tsan_acquire, void *address)                                        \
    CALL(void, tsan_release, __tsan_release, void *address)                                        \
    CALL(void, tsan_name_thread, AnnotateThreadName, const char *file, int line, const char *name) \
    CALL(void, tsan_hide_sync, AnnotateIgnoreSyncBegin, const char *file, int line)                \
    CALL(void, tsan_show_sync, AnnotateIgnoreSyncEnd, const char *file, int line)                  \
    CALL(void, tsan_hide_accesses, AnnotateIgnoreWritesBegin, const char *file, int line)          \
    CALL(void, tsan_show_accesses, AnnotateIgnoreWritesEnd, const char *file, int line)

/* A member is NULL if the program is without its sanitizer. */
typedef struct {
#define PIM_MEMBER(result, name, symbol, ...)                                                      \
    result (*name)(__VA_ARGS__); /* NOLINT(*-parentheses) */
    PIM_SANITIZER_CALLS(PIM_MEMBER)
#undef PIM_MEMBER
} pim_sanitizers_t;

extern pim_sanitizers_t pim_sanitizers;

/* Makes a call if its sanitizer is there: PIM_IF_LINKED(asan_poison, start, bytes). */
#define PIM_IF_LINKED(name, ...)                                                                   \
    (pim_sanitizers.name != NULL ? (void)pim_sanitizers.name(__VA_ARGS__) : (void)0)

/* From now on, ASan calls `explain` before it prints a report, when the asan_report_ calls already
 * have their answers. It may call it several times for one report. */
void pim_asan_before_report(void (*explain)(void));

/* Between these two calls, TSan sees none of the caller's reads and writes. */
static inline void pim_tsan_hide(void)
{
    PIM_IF_LINKED(tsan_hide_accesses, __FILE__, __LINE__);
}

static inline void pim_tsan_show(void)
{
    PIM_IF_LINKED(tsan_show_accesses, __FILE__, __LINE__);
}

/* PIM_TSAN_WATCH_NARROW_STORES(watch) at file scope makes every store of 1, 2 or 4 bytes that TSan
 * sees call `watch(address)` first. The program must be linked with PIM_TSAN_WATCH_LINK_FLAGS.
 * Only linkers for ELF can put one function around another; elsewhere `watch` is never called. */
#ifdef __ELF__
#define PIM_TSAN_WATCH_LINK_FLAGS                                                                  \
    "-Wl,--wrap=__tsan_write1,--wrap=__tsan_write2,--wrap=__tsan_write4"
#define PIM_TSAN_WRAP(function, watch)                                                             \
    void function##_pc(void *address, void *store);                                                \
    void __wrap_##function(void *address);                                                         \
    void __wrap_##function(void *address)                                                          \
    {                                                                                              \
        watch(address);                                                                            \
        function##_pc(address, __builtin_return_address(0));                                       \
    }
#define PIM_TSAN_WATCH_NARROW_STORES(watch)                                                        \
    PIM_TSAN_WRAP(__tsan_write1, watch)                                                            \
    PIM_TSAN_WRAP(__tsan_write2, watch)                                                            \
    PIM_TSAN_WRAP(__tsan_write4, watch)
#else
#define PIM_TSAN_WATCH_LINK_FLAGS ""
#define PIM_TSAN_WATCH_NARROW_STORES(watch) void (*const pim_unused_watch)(void *address) = watch;
#endif

#endif
