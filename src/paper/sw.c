/* `sw` is the thread cache over buffer.c, which it shares with `strawman`. */
#include "buddy.h"

const uint32_t pim_design_id = PIM_DESIGN_SW;
