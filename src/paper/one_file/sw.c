/* What src/pim_malloc.c is, with `sw` as the heap. */
// NOLINTBEGIN(bugprone-suspicious-include)
#include "../../common.h"

#include "../buddy.c"
#include "../buffer.c"
#include "../design.c"
#include "../sw.c"
#include "../thread_cache.c"
#include "../thread_cache_audit.c"
// NOLINTEND(bugprone-suspicious-include)
