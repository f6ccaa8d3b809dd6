#include "system.h"

#include "sanitizers.h"

#if defined(PIM_WINDOWS)

/* MinGW's GCC has no sanitizers. */
pim_sanitizers_t pim_sanitizers;

#elif defined(PIM_MACOS)

/* On macOS even a weak symbol must be defined when the program is linked, so the calls are looked
 * up when it starts. */
#include <dlfcn.h>

pim_sanitizers_t pim_sanitizers;

__attribute__((constructor)) static void find_sanitizers(void)
{
#define FIND(result, name, symbol, ...)                                                            \
    *(void **)&pim_sanitizers.name = dlsym(RTLD_DEFAULT, #symbol);
    PIM_SANITIZER_CALLS(FIND)
}

#else

#define DECLARE(result, name, symbol, ...) __attribute__((weak)) result symbol(__VA_ARGS__);
PIM_SANITIZER_CALLS(DECLARE)

#define ADDRESS(result, name, symbol, ...) .name = (symbol),
pim_sanitizers_t pim_sanitizers = {PIM_SANITIZER_CALLS(ADDRESS)};

#endif

static void (*explain_report)(void);

static void explain_if_reporting(const char *text)
{
    (void)text;
    void (*explain)(void) = __atomic_load_n(&explain_report, __ATOMIC_RELAXED);
    if (explain != NULL && pim_sanitizers.asan_is_reporting() != 0) {
        explain();
    }
}

/* A sanitizer calls this for each piece of text that it prints. The first piece of a report only
 * sets the colour, so what we print here comes before its words. __asan_on_error would do too, but
 * test suites define that themselves, and their programs would no longer link. */
/* NOLINTBEGIN(*-reserved-identifier,cert-dcl*,*-identifier-naming) */
void __sanitizer_on_print(const char *text);
void __sanitizer_on_print(const char *text)
{
    explain_if_reporting(text);
}
/* NOLINTEND(*-reserved-identifier,cert-dcl*,*-identifier-naming) */

void pim_asan_before_report(void (*explain)(void))
{
    if (pim_sanitizers.asan_on_report != NULL) {
        __atomic_store_n(&explain_report, explain, __ATOMIC_RELAXED);
        /* An ASan that is too old to call the function above calls this after its report. */
        pim_sanitizers.asan_on_report(explain_if_reporting);
    }
}
