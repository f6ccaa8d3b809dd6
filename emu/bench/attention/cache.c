#include "cache.h"

#include "platform/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIMENSIONS ATTENTION_DIMENSIONS

/* The kernel looks up softmax's weights in a table, in which they fall by a factor of e over so
 * many entries. The scores of random bytes then differ by about 2 in the exponent, so that many
 * tokens add to an output and an error in any of them shows. */
#define STEPS_AN_E 32.0

pim_program_t *pim_cache_build(const pim_design_t *design, uint32_t tasklets, pim_error_t *error)
{
    return pim_workload_build("attention.c workload.c", design != NULL ? "" : "-DRESERVE",
                              design != NULL ? design : pim_designs, ATTENTION_BLOCK_BYTES,
                              tasklets, error);
}

bool pim_cache_open(pim_cache_t *cache, const pim_program_t *program, uint32_t reserved,
                    pim_prefill_t prefill, uint64_t seed, pim_error_t *error)
{
    *cache = (pim_cache_t){.seed = seed, .reserved = reserved != 0};
    if (!pim_workload_open(&cache->workload, program, prefill, error)) {
        return false;
    }
    cache->io = pim_dpu_variable(cache->workload.dpu, "attention", sizeof *cache->io);
    cache->io->reserved = reserved;
    for (uint32_t index = 0; index < ATTENTION_WEIGHTS; index++) {
        cache->io->weights[index] = (uint8_t)lround(UINT8_MAX * exp(index / -STEPS_AN_E));
    }
    return true;
}

void pim_cache_close(pim_cache_t *cache)
{
    pim_dpu_destroy(cache->workload.dpu);
    cache->workload.dpu = NULL;
}

/* Makes up a token's key and value in the present layer, the same each time. Token numbers beyond
 * the context are used for queries. */
static void make_up(const pim_cache_t *cache, uint32_t slot, uint32_t token, uint8_t *bytes,
                    size_t count)
{
    uint64_t place = (uint64_t)(slot * ATTENTION_LAYERS + cache->io->layer) << 32 | token;
    pim_random_t random = pim_random_seeded(cache->seed ^ place << 8);
    for (size_t index = 0; index < count; index++) {
        bytes[index] = (uint8_t)pim_random_next(&random);
    }
}

static void make_up_query(const pim_cache_t *cache, const attention_job_t *job, uint8_t *query)
{
    make_up(cache, job->slot, ATTENTION_CONTEXT + job->to, query, DIMENSIONS);
}

/* Computes on the host the output that the kernel must give for a job. */
static void reference(const pim_cache_t *cache, const attention_job_t *job, uint8_t *output)
{
    uint8_t query[DIMENSIONS];
    uint8_t(*tokens)[ATTENTION_TOKEN_BYTES] = pim_zalloc(job->to, sizeof *tokens);
    int32_t *scores = pim_zalloc(job->to, sizeof *scores);
    int32_t best = INT32_MIN;
    uint32_t sums[DIMENSIONS] = {0};
    uint32_t total = 0;
    make_up_query(cache, job, query);
    for (uint32_t token = 0; token < job->to; token++) {
        make_up(cache, job->slot, token, tokens[token], sizeof *tokens);
        for (size_t index = 0; index < DIMENSIONS; index++) {
            scores[token] += (query[index] - (int32_t)ATTENTION_ZERO) *
                             (tokens[token][index] - (int32_t)ATTENTION_ZERO);
        }
        best = scores[token] > best ? scores[token] : best;
    }
    for (uint32_t token = 0; token < job->to; token++) {
        uint32_t distance = (uint32_t)(best - scores[token]) >> ATTENTION_SCORE_SHIFT;
        uint32_t weight = distance < ATTENTION_WEIGHTS ? cache->io->weights[distance] : 0;
        for (size_t index = 0; index < DIMENSIONS; index++) {
            sums[index] += weight * tokens[token][DIMENSIONS + index];
        }
        total += weight;
    }
    for (size_t index = 0; index < DIMENSIONS; index++) {
        output[index] = (uint8_t)(total != 0 ? sums[index] / total : 0);
    }
    free(tokens);
    free(scores);
}

static void send_layer(const pim_cache_t *cache)
{
    uint8_t *next = cache->workload.mram + ATTENTION_TOKENS_AT;
    for (uint32_t index = 0; index < cache->io->count; index++) {
        const attention_job_t *job = &cache->io->jobs[index];
        make_up_query(cache, job, cache->workload.mram + ATTENTION_QUERIES_AT + index * DIMENSIONS);
        for (uint32_t token = job->from; token < job->to; token++) {
            make_up(cache, job->slot, token, next, ATTENTION_TOKEN_BYTES);
            next += ATTENTION_TOKEN_BYTES;
        }
    }
}

static bool outputs_match(const pim_cache_t *cache)
{
    for (uint32_t index = 0; index < cache->io->count; index++) {
        uint8_t expected[DIMENSIONS];
        reference(cache, &cache->io->jobs[index], expected);
        if (memcmp(cache->workload.mram + ATTENTION_QUERIES_AT + index * DIMENSIONS, expected,
                   DIMENSIONS) != 0) {
            return pim_fail(cache->workload.error,
                            "attention over %u tokens in layer %u differs from the host's",
                            cache->io->jobs[index].to, cache->io->layer);
        }
    }
    return true;
}

static bool launch(pim_cache_t *cache, uint32_t step)
{
    bool ok = pim_workload_step(&cache->workload, step);
    cache->cycles += pim_workload_cycles(&cache->workload);
    return ok;
}

bool pim_cache_run(pim_cache_t *cache, uint32_t step, const attention_job_t *jobs, uint32_t count,
                   uint32_t layers)
{
    memcpy(cache->io->jobs, jobs, count * sizeof *jobs);
    cache->io->count = count;
    cache->io->layers = layers;
    if (step != ATTENTION_STORE && step != ATTENTION_ATTEND) {
        return cache->reserved || count == 0 || launch(cache, step);
    }
    bool ok = true;
    for (uint32_t layer = 0; ok && count != 0 && layer < layers; layer++) {
        cache->io->layer = layer;
        send_layer(cache);
        ok = launch(cache, step) && (step == ATTENTION_STORE || outputs_match(cache));
    }
    return ok;
}

bool pim_cache_audit(const pim_cache_t *cache, uint32_t blocks)
{
    const pim_workload_t *workload = &cache->workload;
    return cache->reserved ||
           (pim_workload_step(workload, WORKLOAD_CHECK) &&
            pim_workload_step(workload, WORKLOAD_SURVEY) &&
            (workload->io->stats.live_blocks == blocks ||
             pim_fail(workload->error, "the heap has %u live blocks, and the cache needs %u",
                      workload->io->stats.live_blocks, blocks)));
}
