/* A DPU's last launch, printed to standard error. */
#ifndef PIM_TIMED_PROFILE_H
#define PIM_TIMED_PROFILE_H

#include "engine.h"

void pim_print_counters(const pim_program_t *program, const pim_dpu_t *dpu);

/* The cycles of each function, the busiest first. */
void pim_print_profile(const pim_program_t *program, const pim_dpu_t *dpu);

#endif
