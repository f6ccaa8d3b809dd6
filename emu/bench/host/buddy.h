/* The strawman's own sources, compiled for the host. Any number of threads may call this at once.
 */
#ifndef PIM_HOST_BUDDY_H
#define PIM_HOST_BUDDY_H

#include <stdbool.h>
#include <stdint.h>

/* Makes a heap at WORKLOAD_HEAP_AT and allocates `count` blocks. Gives their bank offsets, and the
 * processor time of the mallocs alone. False if there is no heap. */
bool pim_host_allocate(uint32_t size, uint32_t count, uint32_t *blocks, double *seconds);

#endif
