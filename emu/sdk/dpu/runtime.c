/* The runtime and the C library of the timed engine as one file, which is much quicker to compile
 * than its parts. libc/float.c and libc/double.c are not here: each gives the same names a meaning
 * of its own. */
// NOLINTBEGIN(bugprone-suspicious-include)
#include "runtime/alloc.c"
#include "runtime/buddy.c"
#include "runtime/fsb.c"
#include "runtime/handshake.c"
#include "runtime/sync.c"
#include "runtime/text.c"
#include "runtime/unaligned.c"
#include "runtime/wramfifo.c"

#include "libc/atomic.c"
#include "libc/divide.c"
#include "libc/errno.c"
#include "libc/memory.c"
#include "libc/mram_memory.c"
#include "libc/shift.c"
#include "libc/start.c"
#include "libc/stdio.c"
#include "libc/stdlib.c"
#include "libc/strdup.c"
#include "libc/string.c"
// NOLINTEND(bugprone-suspicious-include)
