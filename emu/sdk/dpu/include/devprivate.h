/* `tell` prints a register in UPMEM's simulator, and is no instruction of a DPU. */
#ifndef PIM_SDK_DEVPRIVATE_H
#define PIM_SDK_DEVPRIVATE_H

#include <attributes.h>

#define tell(value, tag)                                                                           \
    do {                                                                                           \
        PIM_REQUIRE(0, "tell is not supported; use printf");                                       \
    } while (0)

#endif
