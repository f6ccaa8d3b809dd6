/* What src/pim_malloc.c is, with `strawman` as the heap. */
// NOLINTBEGIN(bugprone-suspicious-include)
#include "../../common.h"

#include "../buddy.c"
#include "../buffer.c"
#include "../design.c"
#include "../strawman.c"
// NOLINTEND(bugprone-suspicious-include)
