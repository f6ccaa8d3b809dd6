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
