/* What stopped.c and its test exchange, as the variable `stopped`. */
#ifndef PIM_TESTS_SLAB_STOPPED_H
#define PIM_TESTS_SLAB_STOPPED_H

#include <stdint.h>

#define STOPPED_TASKLETS 5u /* so that two share a list */
#define STOPPED_CACHE 4u
#define STOPPED_NODES 40u
#define STOPPED_EACH 7u

enum { STOPPED_INIT, STOPPED_WORK, STOPPED_DRAIN };

typedef struct {
    uint32_t step;
    uint32_t live[STOPPED_TASKLETS][STOPPED_EACH]; /* offsets, or 0 */
    uint32_t drained;
    uint32_t free_nodes[STOPPED_NODES + 1];
} stopped_t;

#endif
