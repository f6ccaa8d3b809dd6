/* What sizes.c and its host driver exchange, as the variables `sizes` and `results`. */
#ifndef PIM_KERNELS_SIZES_H
#define PIM_KERNELS_SIZES_H

#include <stdint.h>

#define SIZES_MAX_BLOCKS 128u
#define SIZES_TURNS 1024u

/* A launch for each step, so that the host can time it and look at the blocks in between. */
enum { SIZES_INIT, SIZES_ALLOCATE, SIZES_FREE, SIZES_CHURN, SIZES_CHECK };

typedef struct {
    uint32_t step;
    uint32_t size;
    uint32_t blocks; /* of each tasklet */
    /* Churn: at each turn, this block is freed if it is live, and else allocated. Every tasklet
     * starts one turn further on, so that they do not keep in step. */
    uint8_t turns[SIZES_TURNS + 24];
} sizes_t;

/* One for each tasklet. */
typedef struct {
    uint32_t start;
    uint32_t end;
    uint32_t blocks[SIZES_MAX_BLOCKS]; /* under churn, 0 unless live */
} sizes_result_t;

#endif
