/* The heap and slabs as one file. Compile it with your kernel, with -O2 and with the folder of
 * pim_malloc.h on the include path. What the kernel does not call is left out of the program. */
// NOLINTBEGIN(bugprone-suspicious-include)
#include "common.h"

#include "fast/aligned.c"
#include "fast/audit.c"
#include "fast/check.c"
#include "fast/format.c"
#include "fast/free.c"
#include "fast/load.c"
#include "fast/malloc.c"
#include "fast/park.c"
#include "fast/pool.c"
#include "fast/resize.c"
#include "fast/span.c"
#include "fast/take.c"
#include "fast/trim.c"
// NOLINTEND(bugprone-suspicious-include)
