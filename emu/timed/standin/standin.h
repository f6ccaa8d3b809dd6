/* The stand-in instruction set: RISC-V, which stock clang compiles, with a DPU's costs. */
#ifndef PIM_TIMED_STANDIN_H
#define PIM_TIMED_STANDIN_H

#include "timed/isa.h"

extern const pim_isa_t pim_isa_standin;

#endif
