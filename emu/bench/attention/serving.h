/* A serving loop with continuous batching. It runs no kernel itself: it asks what each step costs.
 *
 * A group is the DPUs that hold a request's heads, and all of them do the same work. Requests are
 * admitted in order, to the least loaded group that has room. When a growing cache is full, the
 * group's newest request is evicted, to be computed again later. */
#ifndef PIM_ATTENTION_SERVING_H
#define PIM_ATTENTION_SERVING_H

#include "bench/input/requests.h"
#include "bench/kernels/attention.h"

/* Assumed for the host's layers: 13.5 GB of weights read at about 1 TB/s in every step, and 13.5
 * GFLOP at 135 TFLOP/s for every token. */
#define PIM_HOST_SECONDS_A_STEP 14e-3
#define PIM_HOST_SECONDS_A_TOKEN 0.1e-3

/* What a group does in one step, in this order. */
typedef struct {
    attention_job_t released[ATTENTION_SLOTS];
    uint32_t releases;
    attention_job_t jobs[ATTENTION_SLOTS];
    uint32_t count;
} pim_step_t;

typedef struct {
    uint32_t groups;
    uint32_t context;  /* tokens */
    bool reserve;      /* a whole context for each request, instead of growing */
    uint32_t capacity; /* blocks of a DPU in each layer */
    /* The DPU cycles of a step; negative for a failure, which ends the run. */
    double (*cost)(const pim_step_t *step, void *context);
    void *cost_context;
} pim_server_t;

typedef struct {
    uint32_t served;
    uint32_t failed;   /* marked as failures in the log, and left out */
    uint32_t too_long; /* left out, since they exceed the context or the heap */
    uint32_t evictions;
    uint32_t fit_at_mean_length; /* how many requests of the mean final length fit */
    uint32_t max_batch;          /* the most that were in one step */
    uint64_t output_tokens;
    double seconds;
    double dpu_cycles; /* of the slowest group in each step */
    /* Each request's mean time for an output token after its first, from the lowest to the highest.
     * The caller frees the array, also after a failure. */
    double *token_seconds;
    uint32_t timed; /* requests in that array */
} pim_service_t;

bool pim_serve(const pim_server_t *server, const pim_prompts_t *prompts, pim_service_t *service);

#endif
