/* What micro.c and its host driver exchange, as the variable `micro`. */
#ifndef PIM_KERNELS_MICRO_H
#define PIM_KERNELS_MICRO_H

#include <stdint.h>

#define MICRO_CALLS 128u

/* A launch for each step, so that the engine's counters are that step's alone. */
enum { MICRO_INIT, MICRO_MALLOC, MICRO_FREE, MICRO_TIME_EACH_MALLOC, MICRO_PAIRS, MICRO_CHECK };

typedef struct {
    uint32_t step;
    uint32_t size;
    uint32_t heap_bytes; /* 0: the default */
    uint32_t active;     /* tasklets that take part */
} micro_t;

/* The variable `results` has one for each tasklet. */
typedef struct {
    uint32_t start;
    uint32_t end;
    uint32_t values[MICRO_CALLS]; /* blocks, or the cycles of each call */
} micro_result_t;

#endif
