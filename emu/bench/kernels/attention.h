/* What attention.c and its host driver exchange: the variable `attention`, and MRAM.
 *
 * A DPU holds one head, in every layer, of a few requests. A token's key and value are bytes, in
 * which 128 stands for zero. The arithmetic is exact, so the host can check every output:
 *
 *   score  = the sum of (query - 128) * (key - 128)
 *   weight = attention.weights[(the best score - score) >> ATTENTION_SCORE_SHIFT], or 0 past its
 * end output = the sum of weight * value, over the sum of the weights, rounded down
 */
#ifndef PIM_KERNELS_ATTENTION_H
#define PIM_KERNELS_ATTENTION_H

#include "workload.h"

/* Llama-2 7B. */
#define ATTENTION_LAYERS 32u
#define ATTENTION_HEADS 32u
#define ATTENTION_DIMENSIONS 128u
#define ATTENTION_CONTEXT 4096u

#define ATTENTION_ZERO 128u
#define ATTENTION_SCORE_SHIFT 10u
#define ATTENTION_WEIGHTS 256u

#define ATTENTION_TOKEN_BYTES (2 * ATTENTION_DIMENSIONS) /* the key, then the value */
#define ATTENTION_BLOCK_BYTES 512u
#define ATTENTION_BLOCK_TOKENS (ATTENTION_BLOCK_BYTES / ATTENTION_TOKEN_BYTES)
#define ATTENTION_BLOCKS(tokens) (((tokens) + ATTENTION_BLOCK_TOKENS - 1) / ATTENTION_BLOCK_TOKENS)

#define ATTENTION_SLOTS 64u              /* requests that a DPU serves at once */
#define ATTENTION_TABLES_AT 0u           /* the offsets of the blocks, by slot, layer and token */
#define ATTENTION_QUERIES_AT (16u << 20) /* one for each job; its output replaces it */
#define ATTENTION_TOKENS_AT (17u << 20)  /* the jobs' new tokens in this layer */

enum {
    ATTENTION_GROW = WORKLOAD_OWN_STEPS, /* blocks for the new tokens */
    ATTENTION_STORE,                     /* the new tokens of one layer, into their places */
    ATTENTION_ATTEND,                    /* the same, and then attention over all tokens */
    ATTENTION_RELEASE,                   /* every block of each job */
    ATTENTION_FILL                       /* blocks until there are none */
};

/* A request that grows from `from` to `to` tokens. */
typedef struct {
    uint32_t slot;
    uint32_t from;
    uint32_t to;
} attention_job_t;

typedef struct {
    uint32_t layer;    /* to store or attend in */
    uint32_t layers;   /* to grow or release, from the first on */
    uint32_t reserved; /* with -DRESERVE, the tokens that each slot has room for */
    uint32_t filled;   /* the result of ATTENTION_FILL */
    uint32_t count;
    attention_job_t jobs[ATTENTION_SLOTS];
    uint8_t weights[ATTENTION_WEIGHTS];
} attention_t;

#endif
