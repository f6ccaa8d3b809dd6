/* Independent tasks on the host's cores. */
#ifndef PIM_PLATFORM_PARALLEL_H
#define PIM_PLATFORM_PARALLEL_H

#include <stddef.h>

/* $PIM_JOBS if that is a positive number, or else the cores that this process may use. */
size_t pim_cores(void);

/* Calls `task` once for each index below `count`, starting them in order, and waits for all. */
void pim_parallel_for(size_t count, void (*task)(size_t index, void *context), void *context);

#endif
