/* What a launcher may set around the allocator's calls. */
#ifndef PIM_NATIVE_WRAPPERS_H
#define PIM_NATIVE_WRAPPERS_H

#include "device/recorder.h"

/* Is told of every allocation and free. NULL: none are recorded. */
extern pim_recorder_t *pim_native_recorder;

#endif
