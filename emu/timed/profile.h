/* Where a DPU's cycles went. Everything is printed to standard error. */
#ifndef PIM_TIMED_PROFILE_H
#define PIM_TIMED_PROFILE_H

#include "engine.h"

/* Of the last launch. */
void pim_print_counters(const pim_program_t *program, const pim_dpu_t *dpu);

/* The last launch's cycles by function, by source line and by the lock that was spun on. */
void pim_print_profile(const pim_program_t *program, const pim_dpu_t *dpu);

/* The same, added up over launches. Rows of different programs are one if their names are. */
typedef struct pim_tally pim_tally_t;

pim_tally_t *pim_tally_create(void);
void pim_tally_add(pim_tally_t *tally, const pim_program_t *program, const pim_dpu_t *dpu);

/* Prints the counters and the profile, and frees the tally. */
void pim_tally_finish(pim_tally_t *tally);

#endif
