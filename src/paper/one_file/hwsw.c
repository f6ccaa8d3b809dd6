/* What src/pim_malloc.c is, with `hwsw` as the heap. */
// NOLINTBEGIN(bugprone-suspicious-include)
#include "../../common.h"

#include "../buddy.c"
#include "../buddy_cache.c"
#include "../design.c"
#include "../thread_cache.c"
#include "../thread_cache_audit.c"
// NOLINTEND(bugprone-suspicious-include)
