/* The memory map and the custom instructions of the stand-in, for a kernel's include path. */
#include "../../../device/standin_abi.h"
