#include "costs.h"

#include <math.h>
#include <stdlib.h>

#define ROW_BYTES (ATTENTION_LAYERS * ATTENTION_BLOCK_BYTES)

/* The lengths, in tokens, at which attention is measured. Tasklets share out the tokens, so the
 * cost rises in steps. With 16 tasklets most of these lie halfway along a step, which suits
 * interpolation. */
static const uint32_t lengths[PIM_MEASURED_LENGTHS] = {1,  4,   8,   16,  24,   40,   56,
                                                       72, 136, 264, 520, 1032, 2056, 4096};

#define CHECK_CONTEXT 128u

static double cycles_since(pim_cache_t *cache)
{
    double cycles = (double)cache->cycles;
    cache->cycles = 0;
    return cycles;
}

static bool run_job(pim_cache_t *cache, uint32_t step, uint32_t from, uint32_t to, uint32_t layers)
{
    return pim_cache_run(cache, step, &(attention_job_t){0, from, to}, 1, layers);
}

/* Measures the heap over the life of the paper's request: it allocates for the whole prompt at
 * once, then a row for every two tokens of output, and then frees them all. */
static bool measure_heap(pim_cache_t *cache, pim_costs_t *costs)
{
    uint32_t input = PIM_PAPER_INPUT_TOKENS;
    uint32_t end = input + PIM_PAPER_OUTPUT_TOKENS;
    uint32_t rows = ATTENTION_BLOCKS(end);
    uint32_t input_rows = ATTENTION_BLOCKS(input);
    bool ok = pim_workload_start_log(&cache->workload) &&
              run_job(cache, ATTENTION_GROW, 0, input, ATTENTION_LAYERS);
    costs->grow_row = cycles_since(cache) / input_rows;
    for (uint32_t token = input; ok && token < end; token += ATTENTION_BLOCK_TOKENS) {
        ok = run_job(cache, ATTENTION_GROW, token, token + 1, ATTENTION_LAYERS);
    }
    costs->grow_lone_row = cycles_since(cache) / (rows - input_rows);
    ok = ok && pim_workload_end_log(&cache->workload, &costs->calls) &&
         run_job(cache, ATTENTION_RELEASE, 0, end, ATTENTION_LAYERS);
    costs->free_row = cycles_since(cache) / rows;
    ok = ok && pim_cache_audit(cache, 0) && run_job(cache, ATTENTION_FILL, 0, 0, ATTENTION_LAYERS);
    costs->capacity = cache->io->filled / ATTENTION_LAYERS;
    return ok;
}

static bool measure_attention(pim_cache_t *cache, pim_costs_t *costs)
{
    uint32_t stored = 0;
    uint32_t in_bulk = 0;
    bool ok = true;
    for (size_t index = 0; ok && index < PIM_MEASURED_LENGTHS; index++) {
        uint32_t length = lengths[index];
        ok = run_job(cache, ATTENTION_GROW, stored, length, 1);
        cache->cycles = 0;
        ok = ok && run_job(cache, ATTENTION_STORE, stored, length - 1, 1);
        costs->store_token += cycles_since(cache);
        in_bulk += length - 1 - stored;
        ok = ok && run_job(cache, ATTENTION_ATTEND, length - 1, length, 1);
        costs->attend[index] = cycles_since(cache);
        stored = length;
    }
    costs->store_token /= in_bulk;
    return ok;
}

bool pim_costs_measure(const pim_program_t *program, bool reserve, uint64_t seed,
                       pim_costs_t *costs, pim_error_t *error)
{
    pim_cache_t cache;
    *costs = (pim_costs_t){.capacity = PIM_DEFAULT_HEAP_BYTES / ROW_BYTES};
    bool ok = pim_cache_open(&cache, program, reserve ? ATTENTION_CONTEXT : 0, PIM_PREFILL_DEFAULT,
                             seed, error) &&
              measure_attention(&cache, costs);
    pim_cache_close(&cache);
    if (ok && !reserve) {
        ok = pim_cache_open(&cache, program, 0, PIM_PREFILL_DEFAULT, seed, error) &&
             measure_heap(&cache, costs);
        pim_cache_close(&cache);
    }
    return ok;
}

static double attend_cycles(const pim_costs_t *costs, uint32_t tokens)
{
    size_t upper = 1;
    while (lengths[upper] < tokens) {
        upper++;
    }
    double part = (double)(tokens - lengths[upper - 1]) / (lengths[upper] - lengths[upper - 1]);
    return costs->attend[upper - 1] + part * (costs->attend[upper] - costs->attend[upper - 1]);
}

double pim_costs_of_step(const pim_step_t *step, void *context)
{
    const pim_costs_t *costs = context;
    double cycles = 0;
    uint32_t rows = 0;
    for (const attention_job_t *job = step->released; job != step->released + step->releases;
         job++) {
        uint32_t freed = ATTENTION_BLOCKS(job->to);
        cycles += freed * costs->free_row;
    }
    for (const attention_job_t *job = step->jobs; job != step->jobs + step->count; job++) {
        rows += ATTENTION_BLOCKS(job->to) - ATTENTION_BLOCKS(job->from);
        cycles += ATTENTION_LAYERS *
                  (attend_cycles(costs, job->to) + (job->to - job->from - 1) * costs->store_token);
    }
    return rows == 0 ? cycles : cycles + costs->grow_lone_row + (rows - 1) * costs->grow_row;
}

static double execute_step(const pim_step_t *step, void *context)
{
    pim_cache_t *cache = context;
    bool ok =
        pim_cache_run(cache, ATTENTION_RELEASE, step->released, step->releases, ATTENTION_LAYERS) &&
        pim_cache_run(cache, ATTENTION_GROW, step->jobs, step->count, ATTENTION_LAYERS) &&
        pim_cache_run(cache, ATTENTION_ATTEND, step->jobs, step->count, ATTENTION_LAYERS);
    return ok ? cycles_since(cache) : -1;
}

bool pim_costs_check(const pim_program_t *program, bool reserve, uint64_t seed, pim_costs_t *costs,
                     double *percent, pim_error_t *error)
{
    pim_prompt_t items[] = {{.input_tokens = 19, .output_tokens = 5},
                            {.input_tokens = 45, .output_tokens = 3},
                            {.input_tokens = 90, .output_tokens = 2}};
    pim_prompts_t prompts = {.items = items, .count = sizeof items / sizeof items[0]};
    pim_server_t server = {.groups = 1,
                           .context = CHECK_CONTEXT,
                           .reserve = reserve,
                           .capacity = costs->capacity,
                           .cost = pim_costs_of_step,
                           .cost_context = costs};
    pim_service_t extrapolated;
    pim_service_t executed = {0};
    pim_cache_t cache;
    (void)pim_serve(&server, &prompts, &extrapolated);
    server.cost = execute_step;
    server.cost_context = &cache;
    bool ok = pim_cache_open(&cache, program, reserve ? CHECK_CONTEXT : 0, PIM_PREFILL_DEFAULT,
                             seed, error) &&
              pim_serve(&server, &prompts, &executed) && pim_cache_audit(&cache, 0);
    *percent = ok ? 100 * fabs(extrapolated.dpu_cycles / executed.dpu_cycles - 1) : 0;
    pim_cache_close(&cache);
    free(extrapolated.token_seconds);
    free(executed.token_seconds);
    return ok;
}
