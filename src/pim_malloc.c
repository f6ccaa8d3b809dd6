/* The heap and slabs as one file. Compile it with your kernel, with -O2 and with the folder of
 * pim_malloc.h on the include path. What the kernel does not call is left out of the program. */
// NOLINTBEGIN(bugprone-suspicious-include)
#include "common.h"

#include "fast/aligned.c"
#include "fast/alloc.c"
#include "fast/arena.c"
#include "fast/audit.c"
#include "fast/check.c"
#include "fast/format.c"
#include "fast/free.c"
#include "fast/hints.c"
#include "fast/large.c"
#include "fast/pool.c"
#include "fast/refill.c"
#include "fast/resize.c"
#include "fast/search.c"
#include "fast/store.c"
#include "fast/survey.c"
#include "fast/trim.c"
// NOLINTEND(bugprone-suspicious-include)
