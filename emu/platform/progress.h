/* Telling the user what a long wait is for. Work that ends within two seconds prints nothing, and
 * neither does any work when $PIM_PROGRESS is 0. */
#ifndef PIM_PLATFORM_PROGRESS_H
#define PIM_PLATFORM_PROGRESS_H

#include "compiler.h"

typedef struct pim_progress pim_progress_t;

/* Starts the clock. */
pim_progress_t *pim_progress_begin(void);

/* Names the step that begins now, such as "compiling the allocator". Once the two seconds are over,
 * the current step and each later one gets a line on standard error. */
PIM_PRINTF(2) void pim_progress_step(pim_progress_t *progress, const char *format, ...);

/* Takes NULL too. */
void pim_progress_end(pim_progress_t *progress);

#endif
