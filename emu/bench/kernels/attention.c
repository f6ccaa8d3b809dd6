/* Attention over a KV cache that grows on the heap, or with -DRESERVE lies in fixed reservations.
 * The tasklets share out the layers when they allocate, and the tokens when they compute. */
#include "attention.h"

#include "words.h"

#include <barrier.h>
#include <built_ins.h>
#include <defs.h>

#define DIMENSIONS ATTENTION_DIMENSIONS
#define TABLE_BYTES (ATTENTION_BLOCKS(ATTENTION_CONTEXT) * (uint32_t)sizeof(uint32_t))
#define SCORES_AT (ATTENTION_QUERIES_AT + ATTENTION_SLOTS * DIMENSIONS)

typedef struct {
    int32_t score;
    uint32_t token_at;
} scored_t;

__host attention_t attention;
BARRIER_INIT(together, NR_TASKLETS);

static __dma_aligned uint8_t output[DIMENSIONS];
static int32_t best_scores[NR_TASKLETS];
static uint32_t weight_sums[NR_TASKLETS];
static uint32_t value_sums[NR_TASKLETS][DIMENSIONS];

#ifdef RESERVE
static uint32_t cache_of(uint32_t slot, uint32_t layer)
{
    return WORKLOAD_HEAP_AT +
           (slot * ATTENTION_LAYERS + layer) * attention.reserved * ATTENTION_TOKEN_BYTES;
}

static uint32_t token_at(uint32_t cache, uint32_t token)
{
    return cache + token * ATTENTION_TOKEN_BYTES;
}
#else
static uint32_t cache_of(uint32_t slot, uint32_t layer)
{
    return ATTENTION_TABLES_AT + (slot * ATTENTION_LAYERS + layer) * TABLE_BYTES;
}

static uint32_t token_at(uint32_t cache, uint32_t token)
{
    __mram_ptr const uint32_t *table = at(cache);
    return table[token / ATTENTION_BLOCK_TOKENS] +
           token % ATTENTION_BLOCK_TOKENS * ATTENTION_TOKEN_BYTES;
}

static int resize(const attention_job_t *job, uint32_t step)
{
    uint32_t first = step == ATTENTION_GROW ? ATTENTION_BLOCKS(job->from) : 0;
    for (uint32_t layer = me(); layer < attention.layers; layer += NR_TASKLETS) {
        __mram_ptr uint32_t *table = at(cache_of(job->slot, layer));
        for (uint32_t index = first; index < ATTENTION_BLOCKS(job->to); index++) {
            if (step == ATTENTION_GROW
                    ? (table[index] = workload_malloc(ATTENTION_BLOCK_BYTES)) == 0
                    : workload_free(at(table[index])) != PIM_OK) {
                return 1;
            }
        }
    }
    return 0;
}

static int manage(uint32_t step)
{
    if (step == ATTENTION_FILL) {
        while (me() == 0 && workload_take(ATTENTION_BLOCK_BYTES) != NULL) {
            attention.filled++;
        }
        return 0;
    }
    int failed = 0;
    for (uint32_t index = 0; !failed && index < attention.count; index++) {
        failed = resize(&attention.jobs[index], step);
    }
    return failed;
}
#endif

static uint32_t times(uint32_t a, uint32_t b)
{
    uint32_t product;
    __builtin_mul_ul_ul_rrr(product, a, b);
    return product;
}

/* Leaves out what is the same for every key, and so changes no weight. */
static __noinline int32_t score(const uint8_t *query, const uint8_t *key)
{
    uint32_t products = 0;
    uint32_t sum = 0;
#pragma clang loop unroll_count(16)
    for (uint32_t index = 0; index < DIMENSIONS; index++) {
        products += times(query[index], key[index]);
        sum += key[index];
    }
    return (int32_t)products - (int32_t)(sum * ATTENTION_ZERO);
}

static __noinline void accumulate(uint32_t *sums, uint32_t weight, const uint8_t *value)
{
#pragma clang loop unroll_count(16)
    for (uint32_t index = 0; index < DIMENSIONS; index++) {
        sums[index] += times(weight, value[index]);
    }
}

/* Scores lie in MRAM between the passes: with the allocator, WRAM has no room for a context. */
static __noinline int32_t score_tokens(uint32_t cache, uint32_t tokens, uint32_t query_at)
{
    __dma_aligned uint8_t query[DIMENSIONS];
    __dma_aligned uint8_t key[DIMENSIONS];
    int32_t best = INT32_MIN;
    mram_read(at(query_at), query, DIMENSIONS);
    for (uint32_t token = me(); token < tokens; token += NR_TASKLETS) {
        __dma_aligned scored_t scored;
        scored.token_at = token_at(cache, token);
        mram_read(at(scored.token_at), key, DIMENSIONS);
        scored.score = score(query, key);
        mram_write(&scored, at(SCORES_AT + token * sizeof scored), sizeof scored);
        best = scored.score > best ? scored.score : best;
    }
    return best;
}

static __noinline void weigh_tokens(uint32_t tokens)
{
    __dma_aligned uint8_t value[DIMENSIONS];
    uint32_t *sums = value_sums[me()];
    uint32_t total = 0;
    int32_t best = INT32_MIN;
    for (uint32_t id = 0; id < NR_TASKLETS; id++) {
        best = best_scores[id] > best ? best_scores[id] : best;
    }
#pragma clang loop unroll_count(16)
    for (uint32_t index = 0; index < DIMENSIONS; index++) {
        sums[index] = 0;
    }
    for (uint32_t token = me(); token < tokens; token += NR_TASKLETS) {
        __dma_aligned scored_t scored;
        mram_read(at(SCORES_AT + token * sizeof scored), &scored, sizeof scored);
        uint32_t distance = (uint32_t)(best - scored.score) >> ATTENTION_SCORE_SHIFT;
        uint32_t weight = distance < ATTENTION_WEIGHTS ? attention.weights[distance] : 0;
        mram_read(at(scored.token_at + DIMENSIONS), value, DIMENSIONS);
        accumulate(sums, weight, value);
        total += weight;
    }
    weight_sums[me()] = total;
}

static __noinline void normalise(void)
{
    uint32_t total = 0;
    for (uint32_t id = 0; id < NR_TASKLETS; id++) {
        total += weight_sums[id];
    }
    for (uint32_t index = me(); index < DIMENSIONS; index += NR_TASKLETS) {
        uint32_t sum = 0;
        for (uint32_t id = 0; id < NR_TASKLETS; id++) {
            sum += value_sums[id][index];
        }
        output[index] = (uint8_t)(total != 0 ? sum / total : 0);
    }
}

static void attend(uint32_t cache, uint32_t tokens, uint32_t query_at)
{
    best_scores[me()] = score_tokens(cache, tokens, query_at);
    barrier_wait(&together);
    weigh_tokens(tokens);
    barrier_wait(&together);
    normalise();
    barrier_wait(&together);
    if (me() == 0) {
        mram_write(output, at(query_at), DIMENSIONS);
    }
}

/* A tasklet stores the tokens that it will read, so no barrier is needed in between. */
static __noinline void store(uint32_t cache, const attention_job_t *job, uint32_t source)
{
    __dma_aligned uint8_t buffer[ATTENTION_TOKEN_BYTES];
    for (uint32_t token = job->from - job->from % NR_TASKLETS + me(); token < job->to;
         token += NR_TASKLETS) {
        if (token >= job->from) {
            copy_words(source + (token - job->from) * ATTENTION_TOKEN_BYTES, token_at(cache, token),
                       sizeof buffer, buffer, sizeof buffer);
        }
    }
}

int workload_step(uint32_t step)
{
    if (step != ATTENTION_STORE && step != ATTENTION_ATTEND) {
#ifdef RESERVE
        return 1;
#else
        return manage(step);
#endif
    }
    uint32_t source = ATTENTION_TOKENS_AT;
    for (uint32_t index = 0; index < attention.count; index++) {
        const attention_job_t *job = &attention.jobs[index];
        uint32_t cache = cache_of(job->slot, attention.layer);
        store(cache, job, source);
        source += (job->to - job->from) * ATTENTION_TOKEN_BYTES;
        if (step == ATTENTION_ATTEND) {
            attend(cache, job->to, ATTENTION_QUERIES_AT + index * DIMENSIONS);
        }
    }
    return 0;
}
