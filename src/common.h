/* The sources that go with every design of the heap, for pim_malloc.c and the files like it in
 * paper/. */
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/derived.c"
#include "core/door.c"
#include "core/heap.c"
#include "core/persist.c"
#include "core/status.c"
#include "core/survey.c"

#include "slab/batch.c"
#include "slab/open.c"
#include "slab/store.c"

#ifdef __DPU__
#include "dpu/hal_port.c"
#endif
// NOLINTEND(bugprone-suspicious-include)
