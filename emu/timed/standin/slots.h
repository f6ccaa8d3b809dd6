/* How many turns of the pipeline a DPU would need for each instruction of a program. */
#ifndef PIM_TIMED_STANDIN_SLOTS_H
#define PIM_TIMED_STANDIN_SLOTS_H

#include "decode.h"

/* Sets the `marks` and `extra_slots` of one function's instructions, from `first` up to `end`. They
 * change no result. Gives the number of those that are not free, which is about what IRAM would
 * hold. */
uint32_t pim_assign_slots(pim_instruction_t *code, uint32_t first, uint32_t end);

#endif
