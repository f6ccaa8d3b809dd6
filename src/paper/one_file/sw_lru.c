/* What src/pim_malloc.c is, with `sw-lru` as the heap. */
// NOLINTBEGIN(bugprone-suspicious-include)
#include "../../common.h"

#include "../buddy.c"
#include "../design.c"
#include "../software_lru.c"
#include "../thread_cache.c"
#include "../thread_cache_audit.c"
// NOLINTEND(bugprone-suspicious-include)
