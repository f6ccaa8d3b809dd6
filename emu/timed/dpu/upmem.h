/* The DPU's own instruction set, as UPMEM's compiler emits it. */
#ifndef PIM_TIMED_DPU_UPMEM_H
#define PIM_TIMED_DPU_UPMEM_H

#include "timed/isa.h"

extern const pim_isa_t pim_isa_upmem;

#endif
